// The command as it ships, built into a scratch folder that is in memory where the system has one.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { env, root } from "../scripts/tools.mjs";
import { inTurns, median } from "./harness.ts";

/** A folder that holds the command as bin/main.js, and a secret key as `key`. */
export interface Scratch {
  path(name: string): string;
  /** Runs a program there, and returns what it printed. A failure throws. */
  run(command: readonly string[], variables?: Record<string, string>): string;
  /** Median nanoseconds of commands that take turns. Each may write `out`, which is removed. */
  time(commands: Record<string, string[]>, rounds: number): Promise<Record<string, number>>;
}

/** Runs `work` in a new {@linkcode Scratch}, and removes it. */
export async function withCommand<T>(work: (scratch: Scratch) => T | Promise<T>): Promise<T> {
  const cwd = fs.mkdtempSync(join(fs.existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "sealkit-"));
  const path: Scratch["path"] = (name) => join(cwd, name);
  const run: Scratch["run"] = ([program, ...args], variables) => {
    const result = spawnSync(program, args, {
      cwd,
      env: { ...env, ...variables },
      encoding: "utf8",
    });
    if (result.status === 0) return result.stdout;
    throw result.error ?? new Error(`${program} ${args.join(" ")}: ${result.stderr}`);
  };
  const time: Scratch["time"] = async (commands, rounds) => {
    const names = Object.keys(commands);
    const samples = await inTurns(names, 1 + rounds, (name) => {
      const start = performance.now();
      run(commands[name]);
      const elapsed = performance.now() - start;
      fs.rmSync(path("out"), { force: true });
      return elapsed * 1e6;
    });
    // The first round fills the caches.
    return Object.fromEntries(names.map((name, i) => [name, median(samples[i].slice(1))]));
  };
  try {
    run(["node", join(root, "scripts", "bundle_cli.mjs"), "bin"]);
    run(["node", "bin/main.js", "keygen", "-o", "key"]);
    return await work({ path, run, time });
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}
