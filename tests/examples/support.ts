// Examples import "sealkit/...", as a user's code does. Here that name stands for the sources.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ENTRY_POINTS } from "../../scripts/entry_points.mjs";
import { env, root, script } from "../../scripts/tools.mjs";
import { runProgram } from "../support/cli.ts";
import { RUNTIME } from "../support/common.ts";

export const readText = (path) => readFileSync(join(root, path), "utf8");

/** Calls `work` with the path of a module that holds `code`. `resolve` finds its other packages. */
export async function withModule(code, work, resolve = (name) => name) {
  const folder = mkdtempSync(join(tmpdir(), "sealkit-example-"));
  const located = code.replace(/(?<= from ")[^"]+/g, (name) => {
    const entry = ENTRY_POINTS.find((it) => it.name === name);
    return entry ? pathToFileURL(join(root, entry.file)).href : resolve(name);
  });
  try {
    writeFileSync(join(folder, "main.ts"), located);
    return await work(join(folder, "main.ts"));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The exports of the file `name` in examples/. */
export function importExample(name, resolve) {
  const load = (path) => import(pathToFileURL(path).href);
  return withModule(readText(`examples/${name}`), load, resolve);
}

/** The words that run the module at `path` on this runtime. */
export function commandFor(path, args = []) {
  const [command, words] = script(RUNTIME, path, args);
  // Deno looks for the project's settings beside the module.
  if (RUNTIME === "deno") words.splice(1, 0, "--config", join(root, "deno.json"));
  return [command, ...words];
}

/** Runs the file `name` in examples/ to its end. */
export function runExample(name, args) {
  const run = (path) => runProgram(commandFor(path, args), { env });
  return withModule(readText(`examples/${name}`), run);
}
