import assert from "node:assert/strict";
import { test } from "node:test";
import { concatBytes } from "../../../internal/bytes.ts";
import { inspect, open, openSeekable, OpenStream, seal, SealStream } from "../../../stream/mod.ts";
import { assertBytes, assertFails, pattern, text } from "../../support/common.ts";
import { reference } from "../../support/reference_format.ts";
import { drain, everyPath, inPieces, through } from "../../support/streams.ts";

const KEY = pattern(32);
const C = 1024;
const SEALED_CHUNK = C + 16;
const HEADER = 146;

const sealPattern = (length, options) =>
  through(new SealStream(KEY, { chunkSize: C, ...options }), pattern(length));

/** Expects a refusal, after no more than a prefix of the true plaintext. */
async function refusal(sealed, provider) {
  const { bytes, error } = await drain(
    inPieces(sealed).pipeThrough(new OpenStream(KEY, { provider })),
  );
  assert.equal(error?.name, "SealkitError");
  assertBytes(bytes, pattern(bytes.length), "what was released");
  return { released: bytes.length, code: error.code, chunk: error.chunk };
}

test("a stream cut at any length is refused", async () => {
  for (const [i, { cipher, provider }] of (await everyPath()).entries()) {
    const size = i % 2 ? C + 20 : undefined;
    const sealed = await sealPattern(C + 20, { cipher, provider, size });
    for (let length = 0; length < sealed.length; length++) {
      const { code, released } = await refusal(sealed.subarray(0, length), provider);
      const inChunk = (length - HEADER) % SEALED_CHUNK;
      assert.equal(code, size || inChunk < 16 ? "TRUNCATED" : "AUTH_FAILED", `cut at ${length}`);
      assert.equal(released, length >= HEADER + SEALED_CHUNK ? C : 0);
    }
  }
});

test("a stream with any byte flipped is refused, and the chunk is named", async () => {
  for (const [i, { cipher, provider }] of (await everyPath()).entries()) {
    const sealed = await sealPattern(C + 20, {
      cipher,
      provider,
      size: i % 2 ? undefined : C + 20,
    });
    for (let at = 0; at < sealed.length; at++) {
      sealed[at] ^= 1 << at % 8;
      const found = await refusal(sealed, provider);
      sealed[at] ^= 1 << at % 8;
      if (at < HEADER) {
        assert.deepEqual([found.released, found.chunk], [0, undefined], `byte ${at}`);
      } else {
        const chunk = Math.floor((at - HEADER) / SEALED_CHUNK);
        assert.deepEqual(found, { released: chunk * C, code: "AUTH_FAILED", chunk });
      }
    }
  }
});

test("chunks dropped, repeated, swapped, appended or spliced in are refused", async () => {
  const split = (sealed) => [
    sealed.slice(0, HEADER),
    ...[0, 1, 2, 3].map((i) => sealed.slice(HEADER + i * SEALED_CHUNK).slice(0, SEALED_CHUNK)),
  ];
  for (const path of await everyPath()) {
    for (const [length, size] of [[3 * C], [3 * C + 9], [3 * C + 9, 3 * C + 9]]) {
      const parts = split(await sealPattern(length, { ...path, size }));
      const other = split(await sealPattern(length, { ...path, size }));
      assertBytes(await open(KEY, concatBytes(...parts)), pattern(length));
      const forgeries = [[...parts, Uint8Array.of(0)], [...parts, ...other]];
      for (let i = 0; i < parts.length; i++) {
        forgeries.push(parts.toSpliced(i, 1), parts.with(i, other[i]), [...parts, parts[i]]);
        forgeries.push(parts.toSpliced(i, 0, parts[i]), parts.toSpliced(i, 0, other[i]));
        for (let j = 0; j < i; j++) forgeries.push(parts.with(i, parts[j]).with(j, parts[i]));
      }
      for (const forgery of forgeries) {
        const bytes = concatBytes(...forgery);
        await refusal(bytes, path.provider);
        const readAll = async () => (await openSeekable(KEY, bytes)).read(0, 9 * C);
        await assert.rejects(readAll, { name: "SealkitError" });
      }
    }
  }
});

test("all chunks before the damage reach a slow reader, and none after it", async () => {
  for (const path of await everyPath()) {
    const sealed = await sealPattern(60 * C, path);
    for (const chunk of [20, 22]) sealed[HEADER + chunk * SEALED_CHUNK] ^= 1;
    const opened = inPieces(sealed).pipeThrough(new OpenStream(KEY, { provider: path.provider }));
    await new Promise((resolve) => setTimeout(resolve, 20));
    const { bytes, error } = await drain(opened);
    assertBytes(bytes, pattern(20 * C));
    assert.deepEqual([error.code, error.chunk], ["AUTH_FAILED", 20]);
  }
});

test("a wrong key, a wrong context and a damaged header are told from a damaged chunk", async () => {
  const sealed = await through(SealStream.withVisibleData("id", KEY, { context: "a" }), pattern(9));
  await assertFails(open(pattern(32, 1), sealed, { context: "a" }), "NO_MATCHING_KEY");
  const errors = [
    await assertFails(open(KEY, sealed), "AUTH_FAILED", /context/),
    await assertFails(open(KEY, sealed, { context: "b" }), "AUTH_FAILED", /context/),
  ];
  sealed[26] ^= 1;
  errors.push(await assertFails(open(KEY, sealed, { context: "a" }), "AUTH_FAILED", /header/));
  for (const error of errors) assert.equal(error.chunk, undefined);
});

test("the last chunk must carry the true count", async () => {
  const { header, chunk } = reference(KEY);
  const withCount = (count) =>
    concatBytes(header, chunk(0, pattern(C)), chunk(1, pattern(1), count));
  assert.equal((await open(KEY, withCount(2))).length, C + 1);
  for (const count of [undefined, 1, 3]) {
    await assertFails(open(KEY, withCount(count)), "AUTH_FAILED");
  }
  await assertFails(open(KEY, concatBytes(header, chunk(0, pattern(C), 1))), "AUTH_FAILED");
});

test("authentic chunks of another length than the header states are refused", async () => {
  for (const size of [0, C - 1, C, C + 9, C + 11, 2 * C]) {
    const { header, chunk } = reference(KEY, { size });
    const sealed = concatBytes(header, chunk(0, pattern(C)), chunk(1, pattern(10, C), 2));
    const { code, released } = await refusal(sealed);
    assert.equal(code, "SIZE_MISMATCH");
    assert.ok(released <= size);
    await assertFails(openSeekable(KEY, sealed), ["SIZE_MISMATCH", "TRUNCATED"]);
  }
});

test("a writer whose input has another length seals no last chunk", async () => {
  for (const path of await everyPath()) {
    for (const length of [0, 2 * C - 1, 2 * C + 1, 5 * C]) {
      const sealer = new SealStream(KEY, { ...path, chunkSize: C, size: 2 * C });
      const { bytes, error } = await drain(inPieces(pattern(length), [500]).pipeThrough(sealer));
      assert.equal(error.code, "SIZE_MISMATCH");
      assert.equal((bytes.length - HEADER) % SEALED_CHUNK, 0);
      await assertFails(open(KEY, bytes), "TRUNCATED");
    }
  }
});

test("a header that breaks the format is refused, even with a good MAC", async () => {
  const { header } = reference(KEY);
  const argon2id = ["argon2id", pattern(73)];
  const rows = [
    [header.with(8, 2), "UNSUPPORTED", /version 2.*newer/],
    [reference(KEY, { cipher: 3 }).header, "UNSUPPORTED", /cipher 3/],
    [reference(KEY, { shift: 9 }).header, "MALFORMED", /2\^9/],
    [reference(KEY, { shift: 25 }).header, "MALFORMED", /2\^25/],
    [header.with(11, 1), "MALFORMED", /reserved/],
    [header.with(23, 24), "MALFORMED", /length/],
    [header.with(23, HEADER - 1), "MALFORMED", /past its end/],
    [concatBytes(header.with(23, HEADER + 1), pattern(1)), "MALFORMED", /fill/],
    [reference(KEY, { more: [["key", pattern(79)]] }).header, "MALFORMED", /79 bytes/],
    [reference(KEY, { more: [["a b", pattern(1)]] }).header, "MALFORMED", /type/],
    [reference(KEY, { more: [["", pattern(1)]] }).header, "MALFORMED", /type/],
    [reference(KEY, { more: [argon2id, argon2id] }).header, "MALFORMED", /one passphrase/],
  ];
  for (const [bytes, ...expected] of rows) {
    await assertFails(open(KEY, bytes), ...expected);
    await assertFails(inspect(bytes), ...expected);
  }
});

test("input that was handled as text, or is no sealed stream, says so", async () => {
  const sealed = await seal(KEY, pattern(100));
  const latin1 = String.fromCharCode(...sealed);
  const bytesOf = (string) => Uint8Array.from(string, (letter) => letter.charCodeAt(0));
  const rows = [
    [bytesOf("\xff\xfe" + latin1.replace(/[^]/g, "$&\0")), /UTF-16/],
    [bytesOf("\xfe\xff" + latin1.replace(/[^]/g, "\0$&")), /UTF-16/],
    [bytesOf("\xff\xfe\x30\x20" + latin1.slice(1).replace(/[^]/g, "$&\0")), /UTF-16/],
    [bytesOf("\xef\xbb\xbf" + latin1), /byte-order mark/],
    [text("\ufeff" + new TextDecoder().decode(sealed)), /byte-order mark/],
    [bytesOf(latin1.replaceAll("\r\n", "\n")), /line ends/],
    [bytesOf(latin1.replaceAll("\n", "\r\n")), /line ends/],
    [text(latin1), /text encoding/],
    [text("age-encryption.org/v1\n-> X25519"), /age file/],
    [text("SEALED WITH A KISS, and long enough"), /not a sealed stream/],
    [text("hi"), /not a sealed stream/],
  ];
  for (const [bytes, message] of rows) {
    await assertFails(through(new OpenStream(KEY), bytes, [3]), "MALFORMED", message);
  }
  await assertFails(open(KEY, pattern(0)), "TRUNCATED", /empty/);
});
