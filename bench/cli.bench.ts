// The command as it ships: its start-up, and a file sealed and opened beside Debian's age.
// SEALKIT_BENCH_MIB sets the file's size.
import { spawnSync } from "node:child_process";
import { randomFillSync } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { runtime } from "../internal/runtime.ts";
import { inTurns, median, ratio, row } from "./harness.ts";

const SIZE = Number(process.env.SEALKIT_BENCH_MIB ?? 1024) * 2 ** 20;
const ROUNDS = Number(process.env.SEALKIT_BENCH_ROUNDS ?? 5);
const OVER_AGE = { deno: 0.6, bun: 1.5, node: 1, web: undefined }[runtime()];
const MAX_START_UP = 30;

const cwd = fs.mkdtempSync(join(fs.existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "sealkit-"));
const script = [process.execPath, ...runtime() === "deno" ? ["run", "-A"] : []];
const sealkit = (line: string): string[] => [...script, "bin/main.js", ...line.split(" ")];

function run([program, ...args]: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: "utf8" });
  if (status !== 0) {
    throw error ?? new Error(`${program} ${args.join(" ")}: ${stderr}`);
  }
  return stdout;
}

/**
 * Median milliseconds of commands that write `out`, interleaved. `compare` would time the removal
 * of that file too, and warm up for longer than a run takes.
 */
async function time(
  commands: Record<string, string[]>,
  rounds: number,
): Promise<Record<string, number>> {
  const names = Object.keys(commands);
  const samples = await inTurns(names, 1 + rounds, (name) => {
    const start = performance.now();
    run(commands[name]);
    const elapsed = performance.now() - start;
    fs.rmSync(join(cwd, "out"), { force: true });
    return elapsed;
  });
  // The first round fills the caches.
  return Object.fromEntries(names.map((name, i) => [name, median(samples[i].slice(1))]));
}

async function startUp(): Promise<void> {
  fs.writeFileSync(join(cwd, "bin/empty.js"), "");
  fs.writeFileSync(join(cwd, "small"), "a small file");
  run(sealkit("seal -k key -o small.sealed small"));
  const { empty, ...jobs } = await time({
    "empty": [...script, "bin/empty.js"],
    "--version": sealkit("--version"),
    "seal a small file": sealkit("seal -k key -o out small"),
    "open a small file": sealkit("open -k key -o out small.sealed"),
  }, 5 * ROUNDS);
  console.log("\nThe command's start-up");
  row("an empty script", `${empty.toFixed(1)} ms`);
  for (const [name, total] of Object.entries(jobs)) {
    const extra = total - empty;
    const figure = `${extra < 0 ? "" : "+"}${extra.toFixed(1)} ms`;
    const verdict = extra <= MAX_START_UP ? "met" : "MISSED";
    row(name, figure, ` (target at most ${MAX_START_UP}: ${verdict})`);
  }
}

async function throughput(): Promise<void> {
  const block = randomFillSync(new Uint8Array(2 ** 20));
  for (let done = 0; done < SIZE; done += block.length) {
    fs.appendFileSync(join(cwd, "in"), block);
  }
  const hasAge = spawnSync("age", ["--version"]).status === 0;
  if (!hasAge) {
    console.log("\nage is not installed, so there is nothing to compare with.");
  }
  const to = run(sealkit("keygen --type x25519 -o id")).trim();
  run(sealkit("seal -k key -o in.sealed in"));
  if (hasAge) run(["age", "-r", to, "-o", "in.age", "in"]);
  const jobs = [
    ["Sealing", "seal -k key -o out in", `age -r ${to} -o out in`],
    ["Opening", "open -k key -o out in.sealed", "age -d -i id -o out in.age"],
  ];
  for (const [title, ours, theirs] of jobs) {
    const commands = { sealkit: sealkit(ours), ...hasAge && { age: theirs.split(" ") } };
    const times = await time(commands, ROUNDS);
    console.log(`\n${title} ${SIZE / 2 ** 20} MiB, file to file`);
    for (const [name, ms] of Object.entries(times)) {
      row(name, `${(SIZE / ms / 1e3).toFixed(0)} MB/s`);
    }
    if (hasAge) {
      ratio("over age", times.age / times.sealkit, { atLeast: OVER_AGE });
    }
  }
}

try {
  run(["node", join(process.cwd(), "scripts", "bundle_cli.mjs"), "bin"]);
  run(sealkit("keygen -o key"));
  await startUp();
  await throughput();
} finally {
  fs.rmSync(cwd, { recursive: true, force: true });
}
