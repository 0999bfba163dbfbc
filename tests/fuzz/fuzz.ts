import assert from "node:assert/strict";
import { hex } from "../support/common.ts";
import { generator, mutate } from "./mutate.ts";
import { orRefused, TARGETS } from "./targets.ts";

/**
 * Runs `count` mutated inputs through a target. Anything but success or a proper refusal throws,
 * with the input. Returns how many inputs were accepted, and the slowest one's milliseconds.
 */
export async function fuzz(name, seed, count) {
  const { seeds, also = [], run } = await TARGETS[name]();
  const below = generator(seed);
  const attempt = async (input) => {
    try {
      return await orRefused(async () => (await run(input.slice()), true));
    } catch (cause) {
      throw new Error(`${name}: ${cause}\ninput: ${hex(input)}`, { cause });
    }
  };
  const result = { accepted: 0, slowest: 0 };
  for (let i = 0; i < also.length + count; i++) {
    const input = also[i] ?? mutate(seeds, below);
    const start = performance.now();
    if (await attempt(input)) result.accepted++;
    result.slowest = Math.max(result.slowest, performance.now() - start);
  }
  // A target that refused its own seeds would be testing nothing.
  let valid = 0;
  for (const input of seeds) if (await attempt(input)) valid++;
  assert.ok(valid > 0, `${name} accepts none of its seeds`);
  return result;
}
