// Runs programs for the benchmarks whose servers live in this process, and so cannot block it.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { env } from "../scripts/tools.mjs";
import { findProgram } from "../tests/interop/hosts/programs.ts";
import type { Scratch } from "./built_command.ts";
import { inTurns, median, row } from "./harness.ts";

/** What starts the built command on each runtime. */
export const COMMANDS: Record<string, string[]> = {
  Deno: ["deno", "run", "-A", "bin/main.js"],
  Bun: ["bun", "run", "bin/main.js"],
  Node: ["node", "bin/main.js"],
};

export interface Cost {
  seconds: number;
  /** Peak resident memory. */
  mib: number;
}

/** The cost of one run of `command` in the scratch folder. A failure throws. */
export async function costOf(
  { path }: Scratch,
  command: string[],
  variables: Record<string, string> = {},
): Promise<Cost> {
  const start = performance.now();
  await promisify(execFile)(findProgram("time"), ["-f", "%M", "-o", "peak", ...command], {
    cwd: path(""),
    env: { ...env, ...variables },
  });
  const seconds = (performance.now() - start) / 1000;
  return { seconds, mib: Number(readFileSync(path("peak"), "utf8")) / 1024 };
}

/** Prints and returns the median seconds of contenders that take turns. */
export async function race(
  title: string,
  contenders: Record<string, () => Promise<Cost>>,
  rounds: number,
): Promise<Record<string, number>> {
  const names = Object.keys(contenders);
  const peaks: Record<string, number> = {};
  const samples = await inTurns(names, rounds, async (name) => {
    const { seconds, mib } = await contenders[name]();
    peaks[name] = Math.max(peaks[name] ?? 0, mib);
    return seconds;
  });
  console.log(`\n${title}`);
  return Object.fromEntries(names.map((name, i) => {
    row(name, `${median(samples[i]).toFixed(2)} s`, `, peak ${peaks[name].toFixed(0)} MiB`);
    return [name, median(samples[i])];
  }));
}

/** The variables that give rclone the remote `crypt:` over `remote`, and no file of settings. */
export function rcloneCrypt({ run }: Scratch, remote: string): Record<string, string> {
  const none = { RCLONE_CONFIG: "/dev/null" };
  return {
    ...none,
    RCLONE_CONFIG_CRYPT_TYPE: "crypt",
    RCLONE_CONFIG_CRYPT_REMOTE: remote,
    RCLONE_CONFIG_CRYPT_FILENAME_ENCRYPTION: "off",
    RCLONE_CONFIG_CRYPT_PASSWORD: run([findProgram("rclone"), "obscure", "benchmark"], none).trim(),
  };
}
