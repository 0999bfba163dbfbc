import assert from "node:assert/strict";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { publint } from "publint";
import { ENTRY_POINTS } from "../../scripts/entry_points.mjs";
import { root } from "../../scripts/tools.mjs";
import {
  checkCommand,
  checkMainJob,
  PROJECTS,
  run,
  RUNNERS,
  scratch,
  tarball,
  tool,
} from "./hosts/package.ts";
import { MAIN_JOB, measure } from "./hosts/sizes.ts";

test("the tarball holds the build, the sources and the docs, with no dead link", () => {
  const names = run(scratch, "tar", "-tzf", tarball()).trim().split("\n");
  assert.deepEqual(
    names.filter((name) => /\/(tests|bench|scripts|node_modules|\.\w+)\//.test(name)),
    [],
  );
  assert.ok(names.includes("package/LICENSE"));
  const installed = join(PROJECTS["the tarball"](), "node_modules/sealkit");
  const pages = names.filter((name) => name.endsWith(".md")).map((it) =>
    join(installed, it.slice(8))
  );
  const anchors = (page) =>
    [...fs.readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm)]
      .map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
  const dead = pages.flatMap((page) =>
    [...fs.readFileSync(page, "utf8").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !fs.existsSync(target) || anchor && !anchors(target).includes(anchor);
      }).map(([link]) => `${page.slice(installed.length)}: ${link}`)
  );
  assert.deepEqual(dead, []);
});

test("publint passes", async () => {
  const packed = new Uint8Array(fs.readFileSync(tarball())).buffer;
  const { messages } = await publint({ pack: { tarball: packed }, level: "warning" });
  // A git install has no dist/, so `types` falls back to the source. TypeScript follows such lists.
  const intended = ({ code, path }) =>
    code === "EXPORTS_FALLBACK_ARRAY_USE" && path.at(-1) === "types";
  assert.deepEqual(messages.filter((message) => !intended(message)), []);
});

test("arethetypeswrong passes for an ES module package", () =>
  void run(scratch, tool("attw"), tarball(), "--profile", "esm-only", "--no-definitely-typed"));

for (const [source, folder] of Object.entries(PROJECTS)) {
  for (const runner of RUNNERS) {
    test(`installed from ${source}, the main job and the command run on ${runner[0]}`, () => {
      checkMainJob(folder(), ...runner, "main_job.mjs");
      const permissions = runner[0] === "deno" ? ["-RW"] : [];
      const main = join(folder(), "node_modules/sealkit/dist/cli/main.js");
      checkCommand(folder(), ...runner, ...permissions, main);
    });
  }
  test(`installed from ${source}, sealkit is a command`, () =>
    checkCommand(folder(), join(folder(), "node_modules/.bin/sealkit")));
}

test("every entry point loads, by import and by require", () => {
  const names = JSON.stringify(ENTRY_POINTS.map(({ name }) => name));
  const count = (load) => `${names}.filter((name) => Object.keys(${load}).length > 0).length`;
  const folder = PROJECTS["the tarball"]();
  fs.writeFileSync(join(folder, "all.cjs"), `console.log(String(${count("require(name)")}));`);
  fs.writeFileSync(
    join(folder, "all.mjs"),
    `const all = {}; for (const name of ${names}) all[name] = await import(name);
    console.log(String(${count("all[name]")}));`,
  );
  for (const command of [["node", "all.cjs"], ...RUNNERS.map((it) => [...it, "all.mjs"])]) {
    assert.equal(run(folder, ...command), `${ENTRY_POINTS.length}\n`);
  }
});

test("the installed package bundles its main job, unsplit, to at most 17 KiB gzipped", async () => {
  const entry = join(PROJECTS["the tarball"](), "page.js");
  fs.writeFileSync(entry, MAIN_JOB.replace("./mod.ts", "sealkit"));
  const { code, gzipped } = await measure(`export * from ${JSON.stringify(entry)};`);
  assert.ok(gzipped <= 17 * 1024, `${gzipped} bytes`);
  assert.doesNotMatch(code, /["'`]node:/);
});

test("results pass to Blob, Response and crypto.subtle with no cast", () => {
  const folder = PROJECTS["the tarball"]();
  const compilerOptions = { strict: true, noEmit: true, module: "nodenext", types: [] };
  fs.writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({
      compilerOptions: { ...compilerOptions, lib: ["es2022", "esnext.disposable", "dom"] },
      files: ["types.ts"],
    }),
  );
  run(folder, "tsc");
  fs.rmSync(join(folder, "tsconfig.json"));
  run(folder, "deno", "check", "types.ts");
});

test("bun build --compile gives working binaries", () => {
  const [job, command] = [join(scratch, "bun-job"), join(scratch, "bun-sealkit")];
  run(PROJECTS["the tarball"](), "bun", "build", "--compile", "main_job.mjs", "--outfile", job);
  checkMainJob(scratch, job);
  run(root, "bun", "build", "--compile", "cli/main.ts", "--outfile", command);
  checkCommand(scratch, command);
});

// deno compile downloads its runtime, which no package registry has.
const skip = !process.env.DENORT_BIN && !process.env.SEALKIT_ONLINE &&
  "needs Deno's denort: set DENORT_BIN, or SEALKIT_ONLINE=1 to let Deno download it";

test("deno compile gives working binaries", { skip }, () => {
  const [job, command] = [join(scratch, "deno-job"), join(scratch, "deno-sealkit")];
  const folder = PROJECTS["the tarball"]();
  run(folder, "deno", "compile", "--output", job, "main_job.mjs");
  checkMainJob(scratch, job);
  fs.writeFileSync(join(folder, "cli.mjs"), 'import "./node_modules/sealkit/dist/cli/main.js";');
  run(folder, "deno", "compile", "-RWE", "--output", command, "cli.mjs");
  checkCommand(scratch, command);
});
