import assert from "node:assert/strict";
import { test } from "node:test";
import { CHACHA20_POLY1305 } from "../../../aead/chacha.ts";
import { chooseProvider } from "../../../aead/primitive.ts";
import { concatBytes } from "../../../internal/bytes.ts";
import {
  AgeOpenStream,
  AgeSealStream,
  inspectAge,
  openAge,
  sealAge,
} from "../../../stream/age/mod.ts";
import { assertBytes, assertFails, pattern, PROVIDERS } from "../../support/common.ts";
import { CHUNK, keysOf, pump, through } from "./support.ts";

const SEALED = CHUNK + 16;
const SIZES = [0, 1, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK, 2 * CHUNK + 1];

/** The providers that have ChaCha20-Poly1305 here. */
async function providers() {
  const found = PROVIDERS.map((it) => chooseProvider(CHACHA20_POLY1305, it).catch(() => {}));
  return (await Promise.all(found)).filter(Boolean);
}

/** A sealed file of `size` bytes, and its parts. */
async function sample(size) {
  const { to, me } = await keysOf();
  const file = await sealAge(to, pattern(size));
  const start = (await inspectAge(file)).headerLength;
  const chunk = (i) => file.subarray(start + i * SEALED, start + (i + 1) * SEALED);
  return { me, file, start, chunk, header: file.subarray(0, start) };
}

test("age round-trips around the chunk edges, on every provider, with the promised size", async () => {
  const { to, me } = await keysOf();
  for (const provider of await providers()) {
    for (const size of SIZES) {
      for (const [armor, step] of [[false, size], [false, CHUNK], [true, size], [true, 4099]]) {
        const sealer = new AgeSealStream(to, { size, armor, provider });
        const file = await through(sealer, pattern(size), step);
        assert.equal(file.length, await sealer.sealedSize);
        assert.equal(await sealer.provider, provider);
        const opener = new AgeOpenStream(me, { provider });
        assertBytes(await through(opener, file, step || 1), pattern(size));
        assert.equal(await opener.provider, provider);
        assert.equal((await opener.header).armored, armor);
        assertBytes(await openAge(me, file), pattern(size));
      }
    }
  }
});

test("age armor stays in order with many chunks in flight", async () => {
  const { to, me } = await keysOf();
  const plaintext = pattern(40 * CHUNK + 5);
  for (const provider of (await providers()).filter((it) => it !== "noble")) {
    const file = await sealAge(to, plaintext, { armor: true, provider });
    assertBytes(await openAge(me, file, { provider }), plaintext);
  }
  assertBytes(await openAge(me, await sealAge(to, plaintext, { armor: true })), plaintext);
});

test("age draws a new file key, share and nonce for each file", async () => {
  const [a, b] = [await sample(16), await sample(16)];
  assert.notDeepEqual((await inspectAge(a.file)).stanzas, (await inspectAge(b.file)).stanzas);
  assert.notDeepEqual(a.header.subarray(-16), b.header.subarray(-16));
  await assertFails(openAge(a.me, concatBytes(a.header, b.chunk(0))), "AUTH_FAILED");
});

test("age refuses a cut or a flipped bit at every position, and releases nothing", async () => {
  const { me, file } = await sample(5);
  for (let i = 0; i < file.length; i++) {
    const flipped = file.slice();
    flipped[i] ^= 1;
    for (const damaged of [file.subarray(0, i), flipped]) {
      const { output, error } = await pump(new AgeOpenStream(me), damaged);
      assert.equal(error?.name, "SealkitError", `position ${i}`);
      assert.equal(output.length, 0);
    }
  }
});

test("age releases the chunks before dropped, repeated, moved or added ones", async () => {
  const { me, header, chunk } = await sample(3 * CHUNK);
  const cases = [
    [[], "TRUNCATED", 0],
    [[0, 1], "TRUNCATED", 2],
    [[0, 2], "AUTH_FAILED", 1],
    [[0, 0, 1, 2], "AUTH_FAILED", 1],
    [[1, 0, 2], "AUTH_FAILED", 0],
    [[0, 1, 2, 2], "MALFORMED", 3],
  ];
  for (const provider of await providers()) {
    for (const [order, code, index] of cases) {
      const file = concatBytes(header, ...order.map(chunk));
      const { output, error } = await pump(new AgeOpenStream(me, { provider }), file, 50_000);
      assert.deepEqual([error?.code, error?.chunk], [code, index]);
      assertBytes(output, pattern(index * CHUNK));
    }
  }
});

test("age releases the chunks before damaged armor, however it is split", async () => {
  const { to, me } = await keysOf();
  const file = await sealAge(to, pattern(2 * CHUNK + 1000), { armor: true });
  file[file.length - 500] = 0x2a;
  for (const step of [file.length, 1000]) {
    const { output, error } = await pump(new AgeOpenStream(me), file, step);
    assert.match(error.message, /line \d+ of the ASCII armor/);
    assertBytes(output, pattern(2 * CHUNK));
  }
});

test("age delivers a full chunk while the source stalls, and the header before any read", async () => {
  const { me, file, start } = await sample(2 * CHUNK);
  const opener = new AgeOpenStream(me);
  const writer = opener.writable.getWriter();
  const written = writer.write(file.subarray(0, start + SEALED));
  assert.equal((await opener.header).headerLength, start);
  const reader = opener.readable.getReader();
  assertBytes((await reader.read()).value, pattern(CHUNK));
  await written;
  await reader.cancel();
});

test("age seals no last chunk after a failed source or a wrong size", async () => {
  const { to, me } = await keysOf();
  for (const length of [CHUNK - 1, CHUNK + 1, 3 * CHUNK]) {
    const { output, error } = await pump(new AgeSealStream(to, { size: CHUNK }), pattern(length));
    assert.equal(error.code, "SIZE_MISMATCH");
    await assertFails(openAge(me, output), "TRUNCATED");
  }
  const sealer = new AgeSealStream(to);
  const writer = sealer.writable.getWriter();
  const reader = sealer.readable.getReader();
  const written = writer.write(pattern(CHUNK + 1));
  const pieces = [];
  while (concatBytes(...pieces).length < SEALED + 184) pieces.push((await reader.read()).value);
  await written;
  const reason = new Error("the disk is gone");
  await writer.abort(reason);
  await assert.rejects(reader.read(), (error) => error === reason);
  await assertFails(openAge(me, concatBytes(...pieces)), "TRUNCATED");
});

test("age reports progress in plaintext bytes, and stops on a signal", async () => {
  const { to, me } = await keysOf();
  const seen = [];
  const onProgress = ({ bytes, total }) => seen.push([bytes, total]);
  const size = CHUNK + 9;
  const file = await sealAge(to, pattern(size), { onProgress, armor: true });
  await openAge(me, file, { onProgress });
  assert.deepEqual(seen, [[CHUNK, size], [size, size], [CHUNK, undefined], [size, undefined]]);

  for (const [call, keys] of [[sealAge, to], [openAge, me]]) {
    const controller = new AbortController();
    const reason = new Error("stop");
    const options = { signal: controller.signal, onProgress: () => controller.abort(reason) };
    await assert.rejects(call(keys, file, options), (error) => error === reason);
    await assert.rejects(call(keys, file, options), (error) => error === reason);
  }
});

test("age's one-call forms are done with their input at once, and own their output", async () => {
  const { to, me } = await keysOf();
  const input = pattern(100);
  const sealing = sealAge(to, input);
  input.fill(0);
  const file = await sealing;
  const opening = openAge(me, file);
  file.fill(0);
  const output = await opening;
  assertBytes(output, pattern(100));
  assert.equal(output.buffer.byteLength, 100);
});

test("age's promises reject when the stream fails", async () => {
  const { to, me } = await keysOf();
  const opener = new AgeOpenStream(me);
  await pump(opener, new Uint8Array(100));
  await assertFails(opener.header, "MALFORMED");
  await assertFails(opener.provider, "MALFORMED");
  const sealer = new AgeSealStream(to);
  await through(sealer, pattern(1));
  await assertFails(sealer.sealedSize, "INVALID_ARGUMENT", /size option/);
});
