import assert from "node:assert/strict";
import { test } from "node:test";
import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes } from "../../../internal/bytes.ts";
import { checkAgeIdentities } from "../../../stream/age/keys.ts";
import { inspectAge, openAgeSeekable, sealAge } from "../../../stream/age/mod.ts";
import { assertBytes, assertFails, pattern, text, unhex } from "../../support/common.ts";
import { CHUNK, keysOf } from "./support.ts";

const SEALED = CHUNK + 16;

test("random access to age gives every range around the chunk edges, concurrently", async () => {
  const { to, me } = await keysOf();
  for (const size of [0, 1, CHUNK, 2 * CHUNK, 2 * CHUNK + 7]) {
    const plaintext = pattern(size);
    const file = await openAgeSeekable(me, new Blob([await sealAge(to, plaintext)]));
    assert.equal(file.size, size);
    assert.equal(file.header.stanzas[0].type, "X25519");
    const edges = [0, 1, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK, 3 * CHUNK];
    const ranges = edges.flatMap((start) =>
      edges.filter((end) => end >= start).map((end) => [start, end])
    );
    await Promise.all(ranges.map(async ([start, end]) => {
      assertBytes(await file.read(start, end - start), plaintext.subarray(start, end));
    }));
    const streamed = await new Response(file.stream({ start: 1 })).arrayBuffer();
    assertBytes(new Uint8Array(streamed), plaintext.subarray(1));
    file.dispose();
    await assertFails(file.read(0, 1), "INVALID_KEY");
  }
});

test("random access to age verifies the end first, and other chunks when they are read", async () => {
  const { to, me } = await keysOf();
  const bytes = await sealAge(to, pattern(3 * CHUNK));
  const start = (await inspectAge(bytes)).headerLength;
  for (const length of [0, 15, SEALED, 2 * SEALED + 3]) {
    await assertFails(openAgeSeekable(me, bytes.subarray(0, start + length)), "TRUNCATED");
  }
  await assertFails(openAgeSeekable(me, bytes.subarray(0, -1)), "AUTH_FAILED");
  await assertFails(openAgeSeekable(me, concatBytes(bytes, pattern(20))), "AUTH_FAILED");
  bytes[start + SEALED] ^= 1;
  const file = await openAgeSeekable(me, bytes);
  assert.equal((await assertFails(file.read(CHUNK, 1), "AUTH_FAILED")).chunk, 1);
  assertBytes(await file.read(2 * CHUNK, 9), pattern(9, 2 * CHUNK));
});

test("armored age has no random access", async () => {
  const { to, me } = await keysOf();
  const file = await sealAge(to, pattern(9), { armor: true });
  await assertFails(openAgeSeekable(me, file), "UNSUPPORTED", /armored/);
});

/** An age file of `count` full chunks, each sealed by noble when it is asked for. */
async function virtualFile(count) {
  const { to, me } = await keysOf();
  const header = (await sealAge(to, pattern(0))).slice(0, -16);
  const fileKey = await checkAgeIdentities(me)[0][0]((await inspectAge(header)).stanzas[0]);
  const key = hkdf(sha256, fileKey, header.subarray(-16), text("payload"), 32);
  const chunk = (i) => {
    const nonce = unhex(i.toString(16).padStart(22, "0") + (i === count - 1 ? "01" : "00"));
    return chacha20poly1305(key, nonce).encrypt(pattern(CHUNK, i * CHUNK));
  };
  const reads = [];
  const read = (offset, length) => {
    reads.push(length);
    if (offset === 0) return concatBytes(header, chunk(0)).subarray(0, length);
    const first = (offset - header.length) / SEALED;
    return concatBytes(...Array.from({ length: length / SEALED }, (_, i) => chunk(first + i)));
  };
  return { me, reads, source: { size: header.length + count * SEALED, read } };
}

test("a 1 KiB read of a huge age file fetches at most two chunks, in one request", async () => {
  // 10 GiB, and a file whose chunk counter passes 2^32.
  for (const size of [10 * 2 ** 30, 2 ** 48 + 4 * CHUNK]) {
    const { me, reads, source } = await virtualFile(size / CHUNK);
    const file = await openAgeSeekable(me, source);
    assert.equal(file.size, size);
    assert.deepEqual(reads.splice(0), [4096, SEALED]);
    for (const edge of [2 ** 31, 2 ** 32, size - 4 * CHUNK, size - CHUNK]) {
      assertBytes(await file.read(edge - 512, 1024), pattern(1024, edge - 512));
      assertBytes(await file.read(edge, 1024), pattern(1024, edge));
      assert.deepEqual(reads.splice(0), [2 * SEALED, SEALED]);
    }
  }
});
