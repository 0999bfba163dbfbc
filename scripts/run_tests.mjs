// Runs test files on each runtime's own test runner.
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { env, HERE, must, NODE_TYPESCRIPT, parseArguments, root, run, script } from "./tools.mjs";

const scratch = mkdtempSync(join(tmpdir(), "sealkit-tests-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Bundles the command once for all files: see tests/support/cli.ts. */
function shareCommand() {
  symlinkSync(join(root, "node_modules"), join(scratch, "node_modules"), "junction");
  must(...script(HERE, "scripts/bundle_cli.mjs", [join(scratch, "command")]));
  env.SEALKIT_TEST_COMMAND = join(scratch, "command", "main.js");
}

/** Node would load the whole library anew for each file, so a few modules import them all. */
function inShards(files) {
  const count = Math.min(files.length, 4 * availableParallelism());
  return Array.from({ length: count }, (_, shard) => {
    const urls = files.filter((_, i) => i % count === shard).map((it) =>
      pathToFileURL(join(root, it))
    );
    const path = join(scratch, `shard_${shard}.mjs`);
    writeFileSync(path, urls.map((url) => `import ${JSON.stringify(url)};\n`).join(""));
    return path;
  });
}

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
  shareCommand();
  while (queue.length > 0) {
    const runtime = queue.shift();
    console.log(`\n== ${runtime}`);
    const chosen = runtime === "node" && together ? inShards(files) : filesFor(runtime);
    if (run(runtime, [...flagsFor(runtime, together), ...chosen])) continue;
    const left = queue.length > 0 ? ` Not run: ${queue.join(", ")}.` : "";
    console.error(`\nTests failed on ${runtime}.${left}`);
    process.exit(1);
  }
}
