// What the scripts share: installing packages, and starting each runtime.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const RUNTIMES = ["deno", "bun", "node"];

/** Node's arguments for running TypeScript. */
export const NODE_TYPESCRIPT = ["--import", new URL("typescript.mjs", import.meta.url).href];

/** The environment of every child: the project's own Deno and Bun come first. */
export const env = {
  ...process.env,
  PATH: join(root, "node_modules", ".bin") + delimiter + process.env.PATH,
  DENO_NO_UPDATE_CHECK: "1",
};

/** Runs a command from the project's root and returns whether it succeeded. */
export function run(command, args, options = {}) {
  const shell = process.platform === "win32";
  const result = spawnSync(command, args, { cwd: root, env, stdio: "inherit", shell, ...options });
  if (result.error) throw result.error;
  return result.status === 0;
}

/** Like `run`, but a failure ends the script. */
export function must(command, args, options) {
  if (run(command, args, options)) return;
  console.error(`failed: ${command} ${args.join(" ")}`);
  process.exit(1);
}

/** Installs the packages of the package.json in `folder`, unless they are up to date. */
export function install(folder = ".") {
  const cwd = join(root, folder);
  const stamp = join(cwd, "node_modules", ".package-lock.json");
  const lock = join(cwd, "package-lock.json");
  if (existsSync(stamp) && statSync(stamp).mtimeMs >= statSync(lock).mtimeMs - 2000) return;
  must("npm", ["ci", "--include=dev", "--no-audit", "--no-fund"], { cwd });
}

/** The command and arguments that run a TypeScript file on `runtime`. */
export function script(runtime, file, args = []) {
  const flags = { deno: ["run", "-A"], bun: ["run"], node: NODE_TYPESCRIPT }[runtime];
  return [runtime, [...flags, file, ...args]];
}

/** The files below `folder` whose names end in `suffix`, as paths from the project's root. */
export function findFiles(folder, suffix) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : findFiles(path, suffix);
    return path.endsWith(suffix) ? [path] : [];
  }).sort();
}

/** Splits a script's arguments into the runtimes named (default: all) and the other words. */
export function parseArguments() {
  const words = process.argv.slice(2);
  const named = RUNTIMES.filter((name) => words.includes(name));
  return {
    runtimes: named.length > 0 ? named : RUNTIMES,
    filters: words.filter((word) => !RUNTIMES.includes(word)),
  };
}

/**
 * Runs the test files that match the script's arguments on each runtime. It exits at the first
 * runtime that fails, so that the failure ends the log. A file named *.node.test.ts drives other
 * programs, so it runs once, from Node.
 */
export function runTests(allFiles) {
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
  const flags = {
    deno: ["test", "-A", "--no-check", "--reporter=dot"],
    bun: ["test", "--timeout=600000", "--only-failures"],
    node: [...NODE_TYPESCRIPT, "--enable-source-maps", "--test", "--test-reporter=spec"],
  };
  while (queue.length > 0) {
    const runtime = queue.shift();
    console.log(`\n== ${runtime}`);
    if (run(runtime, [...flags[runtime], ...filesFor(runtime)])) continue;
    const left = queue.length > 0 ? ` Not run: ${queue.join(", ")}.` : "";
    console.error(`\nTests failed on ${runtime}.${left}`);
    process.exit(1);
  }
}
