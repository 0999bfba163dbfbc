// The package as a user gets it. Everything is built from a copy of the checkout, outside it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { readJson } from "../../../scripts/entry_points.mjs";
import { env, root } from "../../../scripts/tools.mjs";

export const scratch = fs.mkdtempSync(join(tmpdir(), "sealkit-package-"));
after(() => fs.rmSync(scratch, { recursive: true, force: true }));

const { version } = readJson("package.json");
export const tool = (name) => join(root, "tests/interop/node_modules/.bin", name);
export const RUNNERS = [["node"], ["deno", "run"], ["bun"]];
const QUIET = ["--no-audit", "--no-fund", "--prefer-offline"];

/** Runs a command, which must succeed, and returns its output. */
export function run(cwd, command, ...args) {
  // A user's shell has none of the settings that npm and the test runner hand down to this process.
  const own = Object.entries(env).filter(([name]) =>
    !/^(NODE_TEST_|npm_(package|lifecycle)_|npm_config_((local_)?prefix|user_agent))/.test(name)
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

export const repository = once(() => {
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

export const tarball = once(() => {
  const copy = join(scratch, "packed");
  fs.cpSync(repository(), copy, { recursive: true });
  // The copy borrows the checkout's packages; an older lock file tells the build not to reinstall.
  fs.symlinkSync(join(root, "node_modules"), join(copy, "node_modules"));
  fs.utimesSync(join(copy, "package-lock.json"), 0, 0);
  run(copy, "npm", "pack", "--pack-destination", scratch);
  return join(scratch, `sealkit-${version}.tgz`);
});

export function project(name, source, flags = []) {
  const folder = join(scratch, name);
  fs.cpSync(join(root, "tests/interop/consumer"), folder, { recursive: true });
  fs.writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(folder, "npm", "install", ...QUIET, ...flags, source);
  return folder;
}

export const PROJECTS = {
  "the tarball": once(() => project("from-tarball", tarball())),
  "a git URL": once(() =>
    project("from-git", `git+${pathToFileURL(repository())}`, ["--allow-git=all"])
  ),
};

export function checkMainJob(folder, ...command) {
  const digest = createHash("sha256").update("0123456789".repeat(100_000)).digest("base64");
  assert.equal(run(folder, ...command), `${digest}\n${digest}\ntrue\n`);
}

export function checkCommand(folder, ...command) {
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
