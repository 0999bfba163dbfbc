import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { concatBytes } from "../../../internal/bytes.ts";
import { inspect, openSeekable, seal, SealStream } from "../../../stream/mod.ts";
import { assertBytes, assertFails, pattern } from "../../support/common.ts";
import { reference } from "../../support/reference_format.ts";
import { collect, drain, everyPath, inPieces, settled, through } from "../../support/streams.ts";

const KEY = pattern(32);
const C = 1024;
const HEADER = 146;

function recording(sealed) {
  const requests = [];
  const read = (offset, length) => {
    requests.push([offset, length]);
    return Promise.resolve(sealed.slice(offset, offset + length));
  };
  return { size: sealed.length, read, requests };
}

/** A sealed stream of `size` pattern bytes, whose chunks are made when they are asked for. */
function virtualFile(size, shift, stated) {
  const chunkSize = 2 ** shift;
  const count = Math.floor(size / chunkSize) + 1;
  const { header, chunk } = reference(KEY, { shift, size: stated ? size : undefined });
  const source = { size: HEADER + size + 16 * count, requests: [] };
  source.read = (offset, length) => {
    if (offset === 0) return concatBytes(header, new Uint8Array(length - HEADER));
    source.requests.push(length);
    const first = (offset - HEADER) / (chunkSize + 16);
    return concatBytes(...Array.from({ length: Math.ceil(length / (chunkSize + 16)) }, (_, i) => {
      const start = (first + i) * chunkSize;
      const plaintext = pattern(Math.min(chunkSize, size - start), start);
      return chunk(first + i, plaintext, first + i === count - 1 && count);
    }));
  };
  return source;
}

test("any range of any source reads as the same slice of the plaintext", async () => {
  const offset = fc.oneof(fc.nat(7 * C), fc.nat(6).map((chunks) => chunks * C));
  const sources = [
    (sealed) => sealed,
    (sealed) => new Blob([sealed]),
    recording,
    (sealed) => ({
      ...recording(sealed),
      stream: (at, length) => inPieces(sealed.subarray(at, at + length), [300]),
    }),
  ];
  const property = fc.asyncProperty(
    offset,
    fc.array(fc.tuple(offset, offset), { minLength: 1, maxLength: 5 }),
    fc.constantFrom(...await everyPath()),
    fc.constantFrom(...sources),
    async (size, ranges, path, source) => {
      const plaintext = pattern(size);
      const sealed = await through(new SealStream(KEY, { ...path, chunkSize: C }), plaintext);
      const file = await openSeekable(KEY, source(sealed), { provider: path.provider });
      assert.deepEqual([file.size, file.provider], [size, path.provider]);
      assertBytes(await collect(file.stream()), plaintext);
      await Promise.all(ranges.map(async ([start, length]) => {
        const expected = plaintext.slice(start, start + length);
        assertBytes(await file.read(start, length), expected);
        const { bytes, pieces } = await drain(file.stream({ start, end: start + length }));
        assertBytes(bytes, expected);
        assert.ok(pieces.every((piece) => piece.buffer.byteLength === piece.length));
      }));
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 120 });
});

test("only the chunks that a range needs are fetched, in one request", async () => {
  const source = recording(await seal(KEY, pattern(10 * C + 5), { chunkSize: C }));
  const file = await openSeekable(KEY, source);
  assert.deepEqual(source.requests.splice(0), [[0, 512], [HEADER + 10 * (C + 16), 21]]);
  await file.read(2 * C + 1, 3 * C - 1);
  await file.read(5, 0);
  assert.deepEqual(source.requests, [[HEADER + 2 * (C + 16), 3 * (C + 16)]]);
});

test("1 KiB of a 10 GiB stream takes at most two chunks, at any offset", async () => {
  const size = 10 * 2 ** 30;
  const source = virtualFile(size, 16, true);
  const file = await openSeekable(KEY, source);
  assert.equal(file.size, size);
  for (const offset of [0, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 512, 2 ** 32 + 1, size - 1024]) {
    source.requests.length = 0;
    assertBytes(await file.read(offset, 1024), pattern(1024, offset));
    assert.equal(source.requests.length, 1);
    assert.ok(source.requests[0] <= 2 * (65536 + 16));
  }
  await assertFails(file.read(0, 2 ** 30 + 1), "LIMIT_EXCEEDED", /stream\(\)/);
});

test("chunk numbers past 2^32 have their own nonces", async () => {
  const file = await openSeekable(KEY, virtualFile(2 ** 43 + 7, 10, false));
  for (const offset of [2 ** 41 - 5, 2 ** 42 - 5, 2 ** 43 - 5]) {
    assertBytes(await file.read(offset, 12), pattern(12, offset));
  }
});

test("a stream of a long range fetches no further than its reader goes", async () => {
  const source = virtualFile(2 ** 33, 16, true);
  const reader = (await openSeekable(KEY, source)).stream().getReader();
  await reader.read();
  await settled(() => source.requests.length);
  assert.ok(source.requests.reduce((a, b) => a + b) <= 2 ** 24);
  await reader.cancel();
});

test("the header and the last chunk are verified first; other damage stays local", async () => {
  const sealed = await through(new SealStream(KEY, { chunkSize: C }), pattern(3 * C + 9));
  const flip = (at) => sealed.with(at, sealed.at(at) ^ 1);
  await assertFails(openSeekable(KEY, flip(HEADER - 1)), "AUTH_FAILED", /header/);
  await assertFails(openSeekable(KEY, flip(-1)), "AUTH_FAILED", /chunk 3/);
  await assertFails(openSeekable(KEY, sealed.slice(0, -1)), "AUTH_FAILED", /chunk 3/);
  for (const length of [0, 100, HEADER, HEADER + C + 16, HEADER + C + 31]) {
    await assertFails(openSeekable(KEY, sealed.slice(0, length)), "TRUNCATED");
  }
  const file = await openSeekable(KEY, flip(HEADER + C + 20));
  assert.equal((await assertFails(file.read(0, 2 * C), "AUTH_FAILED")).chunk, 1);
  assertBytes(await file.read(2 * C, C), pattern(C, 2 * C));
});

test("misbehaving sources, bad ranges, signals and dispose are reported", async () => {
  const sealed = await seal(KEY, pattern(3 * C), { chunkSize: C });
  const { size } = recording(sealed);
  await assertFails(openSeekable(KEY, { size, read: () => pattern(3) }), "TRUNCATED", /source/);
  await assertFails(openSeekable(KEY, { size, read: () => sealed }), "SIZE_MISMATCH", /source/);
  await assertFails(openSeekable(KEY, { read: () => sealed }), "INVALID_ARGUMENT", /size/);
  await assert.rejects(
    openSeekable(KEY, { size, read: () => Promise.reject(Error("EIO")) }),
    /EIO/,
  );
  const signal = AbortSignal.abort(new Error("enough"));
  await assert.rejects(openSeekable(KEY, sealed, { signal }), /enough/);

  const file = await openSeekable(KEY, sealed);
  await assert.rejects(file.read(0, 1, { signal }), /enough/);
  await assertFails(file.read(-1, 1), "INVALID_ARGUMENT", /offset/);
  await assertFails(() => file.stream({ start: 2, end: 1 }), "INVALID_ARGUMENT", /end/);
  file.dispose();
  await assertFails(file.read(0, 1), "INVALID_KEY");
});

test("a source whose size shrinks after opening cannot cut a read short", async () => {
  const sealed = await seal(KEY, pattern(5 * C), { chunkSize: C });
  const source = {
    bytes: sealed,
    get size() {
      return this.bytes.length;
    },
    read(offset, length) {
      return this.bytes.subarray(offset, offset + length);
    },
  };
  const file = await openSeekable(KEY, source);
  source.bytes = sealed.subarray(0, HEADER + C + 16);
  assertBytes(await file.read(0, C), pattern(C));
  await assertFails(() => file.read(0, 5 * C), "TRUNCATED");
  await assertFails(() => collect(file.stream()), "TRUNCATED");
});

test("a signal stops inspect, even while its source is pending", async () => {
  const reason = new Error("stop");
  for (const source of [new Promise(() => {}), await seal(KEY, pattern(1))]) {
    await assert.rejects(inspect(source, { signal: AbortSignal.abort(reason) }), reason);
  }
});
