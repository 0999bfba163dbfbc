// One contender of stream.bench.ts. For each line "seal" or "open", it answers with nanoseconds.
import assert from "node:assert/strict";
import process from "node:process";
import { createInterface } from "node:readline";
import { keepFreedMemory } from "../internal/allocator.ts";
import { equalBytes, randomBytes } from "../internal/bytes.ts";
import { timeOf } from "./harness.ts";
import { CONTENDERS, SIZE } from "./stream_contenders.ts";
import type { Run } from "./stream_peers.ts";

async function outputOf(run: Run, input: Uint8Array): Promise<Uint8Array> {
  const output = new Uint8Array(SIZE + 2 ** 16);
  let length = 0;
  await run(input, (piece) => {
    output.set(piece, length);
    length += piece.length;
  });
  return output.subarray(0, length);
}

// sealkit does this for itself. The peers get it too, so that they are measured at their best.
keepFreedMemory();
const name = process.argv[2];
const { seal, open } = await CONTENDERS[name]();
const plaintext = randomBytes(SIZE);
const sealed = await outputOf(seal, plaintext);
assert.ok(equalBytes(await outputOf(open, sealed), plaintext), `${name} does not round-trip`);
console.log("ready");

for await (const direction of createInterface({ input: process.stdin })) {
  const [run, input] = direction === "seal" ? [seal, plaintext] : [open, sealed];
  const call = (): Promise<void> => run(input, () => {});
  // An idle process gives its memory back, and is several times slower until it has it again.
  for (const end = performance.now() + 400; performance.now() < end;) await call();
  console.log(await timeOf(call, 250));
}
