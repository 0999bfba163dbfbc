// The package as a user gets it. Everything is built from a copy of the checkout, outside it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { ENTRY_POINTS, readJson } from "../../scripts/entry_points.mjs";
import { env, root } from "../../scripts/tools.mjs";
import { MAIN_JOB, measure } from "./hosts/sizes.ts";

const scratch = fs.mkdtempSync(join(tmpdir(), "sealkit-package-"));
after(() => fs.rmSync(scratch, { recursive: true, force: true }));

const { version } = readJson("package.json");
const tool = (name) => join(root, "tests/interop/node_modules/.bin", name);
const RUNNERS = [["node"], ["deno", "run"], ["bun"]];
const QUIET = ["--no-audit", "--no-fund", "--prefer-offline"];

/** Runs a command, which must succeed, and returns its output. */
function run(cwd, command, ...args) {
  // A user's shell has none of the settings that npm and the test runner hand down to this process.
  const own = Object.entries(env).filter(([name]) =>
    !/^(NODE_TEST_|npm_(package|lifecycle)_|npm_config_(local_)?prefix)/.test(name)
  );
  const result = spawnSync(command, args, { cwd, env: Object.fromEntries(own), encoding: "utf8" });
  const output = result.error ?? result.stdout + result.stderr;
  assert.equal(result.status, 0, `${command} ${args.join(" ")}\n${output}`);
  return result.stdout;
}

function once(make) {
  let value;
  return () => value ??= make();
}

const repository = once(() => {
  const copy = join(scratch, "repository");
  const files = run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter((it) => it && fs.existsSync(join(root, it)))) {
    fs.cpSync(join(root, file), join(copy, file));
  }
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  run(copy, "git", "init", "--quiet");
  run(copy, "git", "add", ".");
  run(copy, "git", ...author, "commit", "--quiet", "--no-gpg-sign", "--message=Copy");
  return copy;
});

const tarball = once(() => {
  const copy = repository();
  // The copy borrows the checkout's packages; an older lock file tells the build not to reinstall.
  fs.symlinkSync(join(root, "node_modules"), join(copy, "node_modules"));
  fs.utimesSync(join(copy, "package-lock.json"), 0, 0);
  run(copy, "npm", "pack", "--pack-destination", scratch);
  return join(scratch, `sealkit-${version}.tgz`);
});

function project(name, source) {
  const folder = join(scratch, name);
  fs.cpSync(join(root, "tests/interop/consumer"), folder, { recursive: true });
  fs.writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(folder, "npm", "install", ...QUIET, source);
  return folder;
}

const PROJECTS = {
  "the tarball": once(() => project("from-tarball", tarball())),
  "a git URL": once(() => project("from-git", `git+${pathToFileURL(repository())}`)),
};

function checkMainJob(folder, ...command) {
  const digest = createHash("sha256").update("0123456789".repeat(100_000)).digest("base64");
  assert.equal(run(folder, ...command), `${digest}\n${digest}\ntrue\n`);
}

function checkCommand(folder, ...command) {
  const files = fs.mkdtempSync(join(folder, "files-"));
  const sealkit = (...args) => run(files, ...command, ...args);
  const data = "0123456789".repeat(30_000);
  fs.writeFileSync(join(files, "plain"), data);
  assert.ok(sealkit("--version").includes(version));
  sealkit("keygen", "-o", "key");
  sealkit("seal", "-k", "key", "-o", "sealed", "plain");
  assert.ok(!fs.readFileSync(join(files, "sealed"), "latin1").includes("0123456789"));
  assert.equal(sealkit("open", "-k", "key", "sealed"), data);
  // These parts of the command load on demand.
  const recipient = sealkit("keygen", "--type", "x25519", "-o", "pair").match(/age1\w+/)[0];
  sealkit("seal", "--format", "age", "-r", recipient, "-o", "age", "plain");
  assert.equal(sealkit("open", "-k", "pair", "age"), data);
  assert.match(sealkit("genpkey", "-algorithm", "ED25519"), /BEGIN PRIVATE KEY/);
}

test("the tarball holds the build and the docs, and nothing else", () => {
  const names = run(scratch, "tar", "-tzf", tarball()).trim().split("\n");
  const expected =
    /^package\/(dist\/.*\.(js|d\.ts|json|txt)|docs\/.*|LICENSE|README\.md|package\.json|stream\/primitives_browser\.ts)$/;
  assert.deepEqual(names.filter((name) => !expected.test(name)), []);
  assert.ok(names.includes("package/LICENSE"));
});

test("publint passes", () => void run(scratch, tool("publint"), "run", tarball(), "--strict"));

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

test("the installed package bundles its main job to at most 16 KiB gzipped", async () => {
  const entry = join(PROJECTS["the tarball"](), "page.js");
  fs.writeFileSync(entry, MAIN_JOB.replace("./mod.ts", "sealkit"));
  const { code, gzipped } = await measure(`export * from ${JSON.stringify(entry)};`);
  assert.ok(gzipped <= 16384, `${gzipped} bytes`);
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
