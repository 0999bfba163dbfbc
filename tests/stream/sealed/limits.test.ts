import assert from "node:assert/strict";
import { test } from "node:test";
import { concatBytes } from "../../../internal/bytes.ts";
import { chunkOpener, chunkSealer, prepareChunkCipher } from "../../../stream/sealed/chunks.ts";
import { inspect, open, passphrase, seal, SealStream } from "../../../stream/mod.ts";
import { assertBytes, assertFails, pattern } from "../../support/common.ts";
import { reference, uint } from "../../support/reference_format.ts";
import { through } from "../../support/streams.ts";

const KEY = pattern(32);
const NONE = pattern(0);
const padding = (length) => ({ wrap: () => ({ type: "a/b", body: new Uint8Array(length) }) });

test("chunk size", async () => {
  for (const chunkSize of [2 ** 9, 2 ** 25]) {
    await assertFails(() => new SealStream(KEY, { chunkSize }), "INVALID_ARGUMENT", /chunkSize/);
  }
});

test("sizes around 2^31, 2^32 and up to 2^50", async () => {
  for (const size of [2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 32, 2 ** 32 + 1, 2 ** 50 - 1]) {
    const sealer = new SealStream(KEY, { size, chunkSize: 1024 });
    const chunks = BigInt(size) / 1024n + 1n;
    assert.equal(BigInt(await sealer.sealedSize), 146n + BigInt(size) + 16n * chunks);
    const header = await inspect(sealer.readable);
    assert.deepEqual([header.size, BigInt(header.chunkCount)], [size, chunks]);
  }
  await assertFails(() => new SealStream(KEY, { size: 2 ** 50 }), "LIMIT_EXCEEDED");
  await assertFails(open(KEY, reference(KEY, { size: 2 ** 50 }).header), "MALFORMED", /2\^50/);
});

test("a stream of unstated size ends before 2^50 bytes", async () => {
  const cipher = await prepareChunkCipher("aes-256-gcm", pattern(32));
  const [sealer, opener] = [chunkSealer, chunkOpener].map((it) => it(cipher, { chunkSize: 1024 }));
  const sealed = concatBytes(...await sealer.process(pattern(1023), 2 ** 40 - 1, true));
  assertBytes((await opener.process(sealed, 2 ** 40 - 1, true))[0], pattern(1023));
  await assertFails(() => sealer.process(NONE, 2 ** 40, true), "LIMIT_EXCEEDED");
  await assertFails(() => opener.process(pattern(16), 2 ** 40, true), "LIMIT_EXCEEDED");
});

test("visible data", async () => {
  const sealed = await through(SealStream.withVisibleData(pattern(65535), KEY), NONE);
  assertBytes((await inspect(new Blob([sealed]))).visibleData, pattern(65535));
  await assertFails(() => SealStream.withVisibleData(pattern(65536), KEY), "LIMIT_EXCEEDED");
});

test("number of slots", async () => {
  const others = (count) => Array(count).fill(padding(0));
  assertBytes(await open(KEY, await seal([...others(255), KEY], NONE)), NONE);
  await assertFails(seal([...others(256), KEY], NONE), "LIMIT_EXCEEDED");
  const { header } = reference(KEY, { more: Array(256).fill(["a", NONE]) });
  await assertFails(open(KEY, header), "MALFORMED", /257 slots/);
});

test("length of a slot and of the header", async () => {
  await assertFails(seal(padding(65536), NONE), "INVALID_ARGUMENT", /65536 bytes/);
  const rest = 2 ** 20 - 146 - 15 * (65535 + 6) - 6;
  const keys = (last) => [KEY, ...Array(15).fill(padding(65535)), padding(last)];
  const sealed = await seal(keys(rest), NONE);
  assert.equal(sealed.length, 2 ** 20 + 16);
  assertBytes(await open(KEY, sealed), NONE);
  await assertFails(seal(keys(rest + 1), NONE), "LIMIT_EXCEEDED");
  await assertFails(open(KEY, sealed.slice(0, 24).with(23, 1)), "LIMIT_EXCEEDED");
});

test("Argon2id cost read from a header", async () => {
  const asking = (memory, passes, lanes) => {
    const body = concatBytes(uint(memory, 4), uint(passes, 4), uint(lanes, 1), pattern(64));
    return reference(KEY, { more: [["argon2id", body]] }).header;
  };
  const key = passphrase("horse");
  await assertFails(open(key, asking(262145, 1, 1)), "LIMIT_EXCEEDED", /maxMemory/);
  await assertFails(open(key, asking(2 ** 32 - 1, 1, 1)), "LIMIT_EXCEEDED", /maxMemory/);
  await assertFails(open(key, asking(256, 11, 1)), "LIMIT_EXCEEDED", /maxPasses/);
  await assertFails(open(key, asking(256, 1, 17)), "LIMIT_EXCEEDED", /maxLanes/);
  await assertFails(open(key, asking(256, 10, 16)), "NO_MATCHING_KEY");
  for (const cost of [[7, 1, 1], [8, 0, 1], [8, 1, 0]]) {
    await assertFails(open(key, asking(...cost)), "MALFORMED");
  }
  const costly = passphrase("horse", { memory: 256, passes: 11, lanes: 17 });
  const sealed = await seal(costly, NONE);
  for (const raised of [costly, passphrase("horse", { maxPasses: 11, maxLanes: 17 })]) {
    assertBytes(await open(raised, sealed), NONE);
  }
});
