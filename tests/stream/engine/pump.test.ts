import assert from "node:assert/strict";
import { test } from "node:test";
import { joinBytes } from "../../../internal/bytes.ts";
import { nextTurn } from "../../../internal/pacer.ts";
import { pump } from "../../../stream/engine/pump.ts";
import { open, seal } from "../../../stream/mod.ts";
import { opening } from "../../../stream/sealed/opening.ts";
import { sealing } from "../../../stream/sealed/sealing.ts";
import { assertBytes, assertFails, pattern } from "../../support/common.ts";
import { settled } from "../../support/streams.ts";

const key = pattern(32);

/** Gives `bytes` in blocks of `step`, all in one buffer. */
function blocksOf(bytes, step) {
  const buffer = new Uint8Array(step);
  let offset = 0;
  return () => {
    const block = bytes.subarray(offset, offset += step);
    buffer.fill(0xee).set(block);
    return Promise.resolve(block.length > 0 ? buffer.subarray(0, block.length) : undefined);
  };
}

/** A slow writer, which reads its pieces as late as it may. */
function lateWriter() {
  const written = [];
  const write = async (pieces) => {
    await nextTurn();
    written.push(joinBytes(pieces));
  };
  return { write, output: () => joinBytes(written) };
}

test("memory that is used again never shows in the output", async () => {
  const data = pattern(7_000_001);
  const [sealed, opened] = [lateWriter(), lateWriter()];
  await pump(sealing(key), blocksOf(data, 1_000_003), sealed.write);
  await pump(opening(key), blocksOf(sealed.output(), 2 ** 20), opened.write);
  assertBytes(opened.output(), data);
});

test("the chunks before damage are written, and none after it", async () => {
  const sealed = await seal(key, pattern(600_000));
  sealed[400_000] ^= 1;
  const { write, output } = lateWriter();
  await assertFails(pump(opening(key), blocksOf(sealed, 2 ** 20), write), "AUTH_FAILED");
  assertBytes(output(), pattern(6 * 65536));
});

test("a source that fails leaves output that never opens", async () => {
  const reason = new Error("unplugged");
  const blocks = blocksOf(pattern(2 * 65536), 65536);
  const { write, output } = lateWriter();
  const next = async () => await blocks() ?? Promise.reject(reason);
  await assert.rejects(pump(sealing(key), next, write), reason);
  await assertFails(open(key, output()), "TRUNCATED");
});

test("a failed write or a signal ends the wait for a stalled source", async () => {
  const reason = new Error("disk full");
  const stalled = () => new Promise(() => {});
  await assert.rejects(pump(sealing(key), stalled, () => Promise.reject(reason)), reason);
  const controller = new AbortController();
  const abort = () => Promise.resolve(controller.abort(reason));
  await assert.rejects(pump(sealing(key, { signal: controller.signal }), stalled, abort), reason);
});

test("a writer that stalls holds the reading back", async () => {
  const block = new Uint8Array(2 ** 20);
  let reads = 0;
  let release;
  const next = () => Promise.resolve(++reads < 100 ? block : undefined);
  const pumping = pump(sealing(key), next, () => new Promise((_, reject) => release = reject));
  assert.ok(await settled(() => release && reads) <= 8, `${reads} MiB were read`);
  release(new Error("enough"));
  await assert.rejects(pumping, /enough/);
});
