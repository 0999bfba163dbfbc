#!/usr/bin/env node
// What a package manager links as `sealkit`. `bun add` of a git URL builds nothing, so the bundle
// may be missing. Then Bun runs the sources, also when this file was started by Node.
import process from "node:process";

const SOURCE = new URL("main.ts", import.meta.url);

function runSourcesOnBun() {
  const { spawn } = process.getBuiltinModule("child_process");
  const main = process.getBuiltinModule("url").fileURLToPath(SOURCE);
  const child = spawn("bun", ["--no-env-file", main, ...process.argv.slice(2)], {
    stdio: "inherit",
  });
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"];
  for (const signal of signals) process.on(signal, () => child.kill(signal));
  child.on("error", () => {
    console.error("sealkit: this copy is not built, and Bun is not here to run its sources");
    console.error("Run `npm run build` in it, or install it from a tarball.");
    process.exit(3);
  });
  child.on("exit", (status, signal) => {
    if (!signal) process.exit(status);
    process.removeAllListeners(signal).kill(process.pid, signal);
  });
}

import("../dist/cli/main.js").catch((error) => {
  if (!/MODULE_NOT_FOUND/.test(error?.code)) throw error;
  return globalThis.Bun || globalThis.Deno ? import(SOURCE.href) : runSourcesOnBun();
});
