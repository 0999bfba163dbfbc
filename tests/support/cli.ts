// Runs the sealkit command in a child process, on the runtime that is running the test.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { hex, pattern, RUNTIME } from "./common.ts";
import { ROOT } from "./vectors.ts";

let bundle = process.env.SEALKIT_TEST_COMMAND;

/** The command as it ships, bundled by the test script or else here. It starts much faster than the sources. */
function bundled() {
  if (bundle) return bundle;
  const folder = fs.mkdtempSync(join(tmpdir(), "sealkit-bundle-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  // For the optional peers, which the bundle leaves out.
  fs.symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  const words = [
    ...RUNTIME === "deno" ? ["run", "-A"] : [],
    join(ROOT, "scripts", "bundle_cli.mjs"),
  ];
  const built = spawnSync(process.execPath, [...words, folder]);
  assert.equal(built.status, 0, String(built.stderr));
  return bundle = join(folder, "main.js");
}

/**
 * The program and arguments that start the command. `permissions` are Deno's flags. With `source`,
 * Deno and Bun run the TypeScript. `runtime` names another than the one that runs the test.
 */
export function commandLine(
  args = [],
  { permissions = ["-A"], source = false, runtime = RUNTIME } = {},
) {
  const flags = runtime === "deno" ? ["run", "--no-prompt", ...permissions] : [];
  const entry = source && runtime !== "node" ? join(ROOT, "cli", "main.ts") : bundled();
  return [runtime === RUNTIME ? process.execPath : runtime, ...flags, entry, ...args];
}

/** {@link commandLine} as text for `sh -c`. */
export function shellCommand(args = [], options = {}) {
  return commandLine(args, options).map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
}

/** Shell code that defines `sealkit`. */
export function shellFunction(options) {
  return `sealkit() { ${shellCommand([], options)} "$@"; }`;
}

/**
 * Starts a program without a controlling terminal. `done` resolves to `{ status, signal, stdout,
 * text, stderr }`, where `stdout` is bytes, and `text` is the same as a string.
 */
export function startProgram([program, ...args], { cwd, env } = {}) {
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
    detached: process.platform !== "win32",
  });
  const [out, err] = [[], []];
  child.stdout.on("data", (piece) => out.push(piece));
  child.stderr.on("data", (piece) => err.push(piece));
  // A command that fails stops reading.
  child.stdin.on("error", () => {});
  const done = new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", async (status, signal) => {
      const stdout = new Uint8Array(await new Blob(out).arrayBuffer());
      const text = new TextDecoder().decode(stdout);
      resolve({ status, signal, stdout, text, stderr: await new Blob(err).text() });
    });
  });
  return { child, done };
}

/** Runs a program to its end. Options: `input` (bytes or text), `cwd`, `env`. */
export function runProgram(words, options = {}) {
  const { child, done } = startProgram(words, options);
  child.stdin.end(options.input);
  return done;
}

/** Runs the command to its end. Options: `input`, `cwd`, `env`, `permissions`. */
export function sealkit(args, options = {}) {
  return runProgram(commandLine(args, options), options);
}

/** Asserts an exit status, and that standard error matches `message`. Returns the result. */
export function assertExit(result, status, message = /(?:)/) {
  assert.equal(result.status, status, `exit ${result.status ?? result.signal}: ${result.stderr}`);
  assert.match(result.stderr, message);
  return result;
}

/** Calls `work` with a new temporary folder, in which commands run, and removes it afterwards. */
export async function inFolder(work) {
  const cwd = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "sealkit-test-")));
  const path = (name = "") => join(cwd, name);
  const run = (args, options) => sealkit(args, { cwd, ...options });
  try {
    return await work({
      path,
      run,
      /** Runs the command, which must succeed. */
      ok: async (args, options) => assertExit(await run(args, options), 0),
      /** Starts the command, and leaves its standard input open. */
      start: (args) => startProgram(commandLine(args), { cwd }),
      /** Runs a shell script in which `sealkit` is the command. */
      shell: (script, options) =>
        runProgram(["sh", "-c", `${shellFunction(options)}\n${script}`], { cwd, ...options }),
      write: (name, data) => fs.writeFileSync(path(name), data),
      read: (name) => new Uint8Array(fs.readFileSync(path(name))),
      readText: (name) => fs.readFileSync(path(name), "utf8"),
      mode: (name) => fs.statSync(path(name)).mode & 0o777,
      list: (name) => fs.readdirSync(path(name)).sort(),
    });
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}

/** The secret key that {@link withKey} writes. */
export const KEY = pattern(32);

/** {@link inFolder}, with {@link KEY} in the file `key`. */
export function withKey(work) {
  return inFolder((folder) => {
    folder.write("key", `${hex(KEY)}\n`);
    return work(folder);
  });
}

/** Waits until `condition` holds. The minute only keeps a failure from hanging the suite. */
export async function until(condition) {
  for (const end = Date.now() + 60_000; !condition();) {
    assert.ok(Date.now() < end, `never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
