// The prime searches against `openssl genpkey`. The time of one search is a matter of luck, so each
// figure is the median of many. SEALKIT_BENCH_ROUNDS sets how many.
import { spawnSync } from "node:child_process";
import process from "node:process";
import { generateKey, generateParameters } from "../pkey/mod.ts";
import { median, ratio, row } from "./harness.ts";

const RUNS = Number(process.env.SEALKIT_BENCH_ROUNDS ?? 41);

function openssl(flags: string): void {
  const { status } = spawnSync("openssl", ["genpkey", ...flags.split(" ")], { stdio: "ignore" });
  if (status !== 0) throw new Error(`openssl genpkey ${flags} failed`);
}

async function race(
  title: string,
  flags: string,
  generate: (options: { onProgress?: () => void }) => Promise<unknown>,
): Promise<void> {
  let longestPause = 0;
  const contenders = {
    "openssl genpkey": () => openssl(flags),
    "sealkit": () => generate({}),
    "sealkit with progress": async () => {
      let last = performance.now();
      const timer = setInterval(() => {
        longestPause = Math.max(longestPause, performance.now() - last);
        last = performance.now();
      }, 1);
      await generate({ onProgress() {} }).finally(() => clearInterval(timer));
    },
  };
  const entries = Object.entries(contenders);
  const samples: number[][] = entries.map(() => []);
  for (let run = 0; run < RUNS; run++) {
    for (const [i, [, contender]] of entries.entries()) {
      const start = performance.now();
      await contender();
      samples[i].push(performance.now() - start);
    }
  }
  const times = samples.map(median);
  console.log(`\n${title}, ${RUNS} runs`);
  const rows = [...Object.keys(contenders), "longest wait of a timer, with progress"];
  for (const [i, time] of [...times, longestPause].entries()) {
    row(rows[i], `${time.toFixed(0)} ms`);
  }
  for (const i of [1, 2]) {
    ratio(`${rows[i]} / openssl`, times[i] / times[0], { atMost: 4 });
  }
}

if (spawnSync("openssl", ["version"]).error) {
  console.log("The openssl command is missing, so there is nothing to compare with.");
  process.exit(0);
}
await race(
  "RSA-2048 key",
  "-algorithm RSA -pkeyopt rsa_keygen_bits:2048",
  (options) => generateKey("RSA", options),
);
await race(
  "DSA-2048 parameters",
  "-genparam -algorithm DSA -pkeyopt dsa_paramgen_bits:2048",
  (options) => generateParameters("DSA", options),
);
