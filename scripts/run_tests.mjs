// Runs test files on each runtime's own test runner.
import { availableParallelism } from "node:os";
import process from "node:process";
import { NODE_TYPESCRIPT, parseArguments, run } from "./tools.mjs";

function flagsFor(runtime, together) {
  const jobs = together ? availableParallelism() : 1;
  return {
    deno: ["test", "-A", "--no-check", "--reporter=dot", ...together ? ["--parallel"] : []],
    bun: ["test", "--timeout=600000", "--only-failures", ...together ? ["--parallel"] : []],
    node: [...NODE_TYPESCRIPT, "--test", "--test-reporter=spec", `--test-concurrency=${jobs}`],
  }[runtime];
}

/**
 * Runs the test files that match the script's arguments on each runtime, side by side with
 * `together`. It exits at the first runtime that fails, so that the failure ends the log. A file
 * named *.node.test.ts drives other programs, so it runs once, from Node.
 */
export function runTests(allFiles, { together = false } = {}) {
  const { runtimes, filters } = parseArguments();
  const files = allFiles.filter((file) =>
    filters.length === 0 || filters.some((word) => file.includes(word))
  ).map((file) => `./${file}`);
  const filesFor = (runtime) =>
    files.filter((file) => runtime === "node" || !file.endsWith(".node.test.ts"));
  const queue = runtimes.filter((runtime) => filesFor(runtime).length > 0);
  if (queue.length === 0) {
    console.error(`no test file for ${runtimes.join(", ")} matches ${filters.join(" ")}`);
    process.exit(1);
  }
  while (queue.length > 0) {
    const runtime = queue.shift();
    console.log(`\n== ${runtime}`);
    if (run(runtime, [...flagsFor(runtime, together), ...filesFor(runtime)])) continue;
    const left = queue.length > 0 ? ` Not run: ${queue.join(", ")}.` : "";
    console.error(`\nTests failed on ${runtime}.${left}`);
    process.exit(1);
  }
}
