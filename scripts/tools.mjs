// What the scripts share: installing packages, and starting each runtime.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const RUNTIMES = ["deno", "bun", "node"];

/** The runtime that runs this script. */
export const HERE = globalThis.Deno ? "deno" : globalThis.Bun ? "bun" : "node";

/**
 * The runtime whose command was typed. Every task says `node`, which Deno and Bun answer themselves
 * where there is none. A task cannot say `deno`: its runner would load node_modules/.bin/deno as
 * JavaScript.
 */
export const OWN = HERE === "node"
  ? /^(deno|bun)\//.exec(process.env.npm_config_user_agent ?? "")?.[1] ?? "node"
  : HERE;

/** Node's arguments for running TypeScript. */
export const NODE_TYPESCRIPT = ["--import", new URL("typescript.mjs", import.meta.url).href];

/** The environment of every child: the project's own Deno and Bun come first. */
export const env = {
  ...process.env,
  PATH: join(root, "node_modules", ".bin") + delimiter + process.env.PATH,
  DENO_NO_UPDATE_CHECK: "1",
};

/** The arguments of `spawn` for a command that is run from the project's root. */
export function spawning(command, args, options = {}) {
  const program = command === HERE ? process.execPath : command;
  const shell = process.platform === "win32" && program !== process.execPath;
  return [program, args, { cwd: root, env, stdio: "inherit", shell, ...options }];
}

/** Runs a command from the project's root and returns whether it succeeded. */
export function run(command, args, options) {
  const result = spawnSync(...spawning(command, args, options));
  if (result.error) throw result.error;
  return result.status === 0;
}

/** Like `run`, but a failure ends the script. */
export function must(command, args, options) {
  if (run(command, args, options)) return;
  console.error(`failed: ${command} ${args.join(" ")}`);
  process.exit(1);
}

/** Installs the packages of the package.json in `folder`, unless they are there. */
export function install(folder = ".") {
  const cwd = join(root, folder);
  if (OWN !== "node") {
    const { dependencies, devDependencies } = JSON.parse(readFileSync(join(cwd, "package.json")));
    const names = Object.keys({ ...dependencies, ...devDependencies });
    if (names.every((name) => existsSync(join(cwd, "node_modules", name)))) return;
    return must(OWN, ["install", ...OWN === "bun" ? ["--ignore-scripts"] : []], { cwd });
  }
  const stamp = join(cwd, "node_modules", ".package-lock.json");
  const lock = join(cwd, "package-lock.json");
  if (existsSync(stamp) && statSync(stamp).mtimeMs >= statSync(lock).mtimeMs - 2000) return;
  must("npm", ["ci", "--include=dev", "--no-audit", "--no-fund"], { cwd });
}

/** The command and arguments that run a file on `runtime`. */
export function script(runtime, file, args = []) {
  const node = file.endsWith(".ts") ? NODE_TYPESCRIPT : [];
  // An install by Bun leaves a stub as node_modules/.bin/bun, so the running one is named in full.
  const program = runtime === HERE ? process.execPath : runtime;
  return [program, [...{ deno: ["run", "-A"], bun: ["run"], node }[runtime], file, ...args]];
}

/** The files below `folder` whose names end in `suffix`, as paths from the project's root. */
export function findFiles(folder, suffix) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : findFiles(path, suffix);
    return path.endsWith(suffix) ? [path] : [];
  }).sort();
}

/**
 * Splits a script's arguments into the runtimes named and the other words. With none named, npm
 * means all three, and Deno and Bun mean themselves.
 */
export function parseArguments() {
  const words = process.argv.slice(2);
  const named = RUNTIMES.filter((name) => words.includes(name));
  return {
    runtimes: named.length > 0 ? named : OWN === "node" ? RUNTIMES : [OWN],
    filters: words.filter((word) => !RUNTIMES.includes(word)),
  };
}
