// Sealing and opening a stream in memory, in 64 KiB writes, beside the peers and the ceiling. Each
// contender has a process of its own, so that none pays for another's garbage. They take turns.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { runtime } from "../internal/runtime.ts";
import { script } from "../scripts/tools.mjs";
import { CEILINGS } from "./ceiling.ts";
import { drawChart, type Speeds } from "./chart.ts";
import { interleave, ratio } from "./harness.ts";
import { CHACHA, CONTENDERS, DEFAULT, SIZE } from "./stream_contenders.ts";
import { NATIVE, PORTABLE } from "./stream_peers.ts";

const TARGETS = {
  deno: { portable: 1.3, all: 1.1, ceiling: 0.85 },
  bun: { portable: 8, all: 2, ceiling: 0.75 },
  node: { portable: 3, all: 1.5, ceiling: 0.75 },
}[runtime() as "deno" | "bun" | "node"];

interface Worker {
  sample(direction: string): Promise<number>;
  stop(): void;
}

async function start(name: string): Promise<Worker> {
  const [command, args] = script(runtime(), "bench/stream_worker.ts", [name]);
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async (): Promise<string> => {
    const { done, value } = await lines.next();
    if (done) throw new Error(`${name} stopped`);
    return value;
  };
  await answer();
  return {
    async sample(direction): Promise<number> {
      child.stdin.write(`${direction}\n`);
      return Number(await answer());
    },
    stop: () => void child.stdin.end(),
  };
}

const names = Object.keys(CONTENDERS);
const workers = Object.fromEntries(
  await Promise.all(names.map(async (name) => [name, await start(name)])),
);
const speeds: Speeds = { seal: {}, open: {} };
for (const direction of ["seal", "open"] as const) {
  const sample = (name: string): Promise<number> => workers[name].sample(direction);
  const times = await interleave(`${direction} 64 MiB`, names, sample, { bytes: SIZE });
  const best = (group: object): number =>
    Math.min(...Object.keys(group).map((name) => times[name]));
  const ours = Math.min(times[DEFAULT], times[CHACHA]);
  ratio("default over the best portable peer", best(PORTABLE) / times[DEFAULT], {
    atLeast: TARGETS.portable,
  });
  ratio("faster cipher over the best peer", best({ ...PORTABLE, ...NATIVE }) / ours, {
    atLeast: TARGETS.all,
  });
  ratio("default over the ceiling", best(CEILINGS) / times[DEFAULT], { atLeast: TARGETS.ceiling });
  for (const name of names) {
    if (!(name in CEILINGS)) speeds[direction][name] = SIZE * 1e3 / times[name];
  }
}
for (const name of names) workers[name].stop();
drawChart(runtime(), speeds);
