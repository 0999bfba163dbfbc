// Each way to start that the README shows, with every other runtime off the PATH.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/tools.mjs";
import { checkCommand, checkMainJob, repository, run, scratch, tarball } from "./hosts/package.ts";

/** The words that run a command on a machine whose only runtime is `runtime`. */
function only(runtime) {
  const bin = fs.mkdtempSync(join(scratch, "bin-"));
  const others = /^(node|nodejs|npm|npx|corepack|deno|bunx?)$/;
  for (const name of fs.readdirSync("/usr/bin").filter((it) => !others.test(it))) {
    fs.symlinkSync(join("/usr/bin", name), join(bin, name));
  }
  const program = run(
    root,
    runtime,
    runtime === "deno" ? "eval" : "-e",
    "console.log(process.execPath)",
  );
  fs.symlinkSync(program.trim(), join(bin, runtime));
  // npm leaves its own Node in these two.
  return ["env", "-u", "NODE", "-u", "npm_node_execpath", `PATH=${bin}`];
}

function clone(name) {
  run(scratch, "git", "clone", "--quiet", repository(), name);
  return join(scratch, name);
}

function app(name, file, settings) {
  const folder = join(scratch, name);
  fs.cpSync(join(root, "tests/interop/consumer"), folder, { recursive: true });
  fs.writeFileSync(join(folder, file), JSON.stringify(settings));
  return folder;
}

for (const [runtime, task] of [["deno", "task"], ["bun", "run"]]) {
  test(`${runtime} alone sets a new clone up, runs the demonstration, and tests`, () => {
    const [folder, alone] = [clone(`${runtime}-clone`), only(runtime)];
    assert.match(run(folder, ...alone, runtime, task, "start"), /It was refused/);
    // Some files of each kind: the whole suite runs on this runtime under `npm test`.
    const output = run(
      folder,
      ...alone,
      runtime,
      task,
      "test",
      "examples/",
      "cli/keys",
      "kdf/argon2",
    );
    assert.deepEqual(output.match(/^== \w+$/gm), [`== ${runtime}`]);
  });
}

test("a Deno project uses a clone through links, and deno install -g gives the command", () => {
  const [source, alone] = [clone("linked"), only("deno")];
  const imports = { sealkit: "jsr:@sealkit/sealkit" };
  const folder = app("deno-app", "deno.json", { links: ["../linked"], imports });
  checkMainJob(folder, ...alone, "deno", "run", "main_job.mjs");
  const flags = ["-gA", "--name", "sealkit", "--config", "deno.json", "--root", folder];
  run(source, ...alone, "deno", "install", ...flags, "cli/main.ts");
  checkCommand(folder, ...alone, join(folder, "bin/sealkit"));
});

const SOURCES = { git: () => `git+${pathToFileURL(repository())}`, tarball };
for (const [name, source] of Object.entries(SOURCES)) {
  test(`bun add of a ${name} source gives the library and the command`, () => {
    const [folder, alone] = [app(`bun-${name}`, "package.json", { type: "module" }), only("bun")];
    run(folder, ...alone, "bun", "add", source());
    checkMainJob(folder, ...alone, "bun", "main_job.mjs");
    checkCommand(folder, ...alone, "bun", "run", "sealkit");
    // Where there is a Node too, it is Node that starts the command.
    checkCommand(folder, join(folder, "node_modules/.bin/sealkit"));
  });
}
