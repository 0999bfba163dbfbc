// npm run check [-- fmt|lint|types|layers|doc|examples|publish|api ...]
// Everything that is checked without running the test suites. None of it needs JSR.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { ENTRY_POINTS, readJson } from "./entry_points.mjs";
import { findFiles, install, root, run } from "./tools.mjs";

const published = readJson("deno.json").publish.include;
const find = (suffix) =>
  published.filter((path) => existsSync(join(root, path))).flatMap((path) =>
    path.endsWith(suffix) ? [path] : /\.|LICENSE/.test(path) ? [] : findFiles(path, suffix)
  );
// test:std and test:interop check the two examples that import packages of their own.
const examples = findFiles("examples", ".ts").filter((file) => !/deno_std|ts_mls/.test(file));
const documented = [...find(".md"), ...find(".ts")]
  .filter((file) => readFileSync(join(root, file), "utf8").includes("```ts"));

const STEPS = {
  fmt: ["deno", "fmt", "--check"],
  lint: ["deno", "lint"],
  types: ["deno", "check", "--quiet", ...find(".ts"), ...examples, "tests/kdf/types.ts"],
  layers: ["node", "scripts/check_layers.mjs", ...find(".ts")],
  doc: ["deno", "doc", "--lint", ...ENTRY_POINTS.map(({ file }) => file)],
  examples: ["deno", "test", "-A", "--doc", "--reporter=dot", ...documented],
  publish: ["deno", "publish", "--dry-run", "--allow-dirty", "--quiet"],
  api: ["node", "scripts/api.mjs"],
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STEPS);
if (!chosen.every((name) => Object.hasOwn(STEPS, name))) {
  console.error(`the checks are: ${Object.keys(STEPS).join(", ")}`);
  process.exit(2);
}
install();
const failed = chosen.filter((name) => {
  console.log(`\n== ${name}`);
  const [command, ...args] = STEPS[name];
  return !run(command, args);
});
if (failed.length > 0) console.error(`\nChecks failed: ${failed.join(", ")}.`);
process.exit(failed.length > 0 ? 1 : 0);
