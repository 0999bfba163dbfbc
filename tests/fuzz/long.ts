// The long run: see scripts/fuzz.mjs. It also holds each input to a time, and the run to a size.
import process from "node:process";
import { fuzz } from "./fuzz.ts";
import { TARGETS } from "./targets.ts";

const MAX_MILLISECONDS = 5000;
const MAX_MIB = 1024;

const [count = 20000, seed = Date.now() % 1e9] = process.argv.slice(2).map(Number);
console.log(`${count} inputs a target, seed ${seed}`);
for (const name of Object.keys(TARGETS)) {
  try {
    const { accepted, slowest } = await fuzz(name, seed, count);
    const peak = Math.round(process.resourceUsage().maxRSS / 1024);
    const over = slowest > MAX_MILLISECONDS || peak > MAX_MIB;
    const figures = `${accepted} accepted, slowest ${Math.round(slowest)} ms, peak ${peak} MiB`;
    console.log(`${name.padEnd(26)}${figures}${over ? "  OVER THE BOUND" : ""}`);
    if (over) process.exitCode = 1;
  } catch (error) {
    console.error(error.message, "\n", error.cause?.stack);
    process.exitCode = 1;
  }
}
