// The one-call forms. Past 64 KiB their output is written over their copy of the input.
import assert from "node:assert/strict";
import { test } from "node:test";
import { concatBytes } from "../../../internal/bytes.ts";
import { openAge, sealAge } from "../../../stream/age/mod.ts";
import { open, OpenStream, seal } from "../../../stream/mod.ts";
import { assertBytes, assertFails, pattern, text } from "../../support/common.ts";
import { fileKeyOf, reference } from "../../support/reference_format.ts";
import { everyPath, through } from "../../support/streams.ts";
import { keysOf } from "../age/support.ts";

const key = pattern(32);

function assertAlone(bytes) {
  assert.equal(bytes.buffer.byteLength, bytes.length, "the buffer holds more than the result");
}

test("a long message seals to the reference's bytes and opens, on every provider", async () => {
  for (const path of await everyPath()) {
    for (const size of [65537, 66 * 1024 - 1, 66 * 1024]) {
      const data = pattern(size);
      const sealed = await seal(key, data, { ...path, chunkSize: 1024 });
      const { header, chunk } = reference(key, {
        cipher: sealed[9],
        size,
        fileKey: fileKeyOf(sealed, key),
        salt: sealed.slice(34, 66),
      });
      const count = Math.floor(size / 1024) + 1;
      const chunks = Array.from(
        { length: count },
        (_, i) => chunk(i, data.subarray(1024 * i, 1024 * (i + 1)), i === count - 1 && count),
      );
      assertBytes(sealed, concatBytes(header, ...chunks));
      const opened = await open(key, sealed, { provider: path.provider });
      assertBytes(opened, data);
      [sealed, opened].forEach(assertAlone);
    }
  }
});

test("a long message is whole where its header's length could not be guessed", async () => {
  const { to, me } = await keysOf();
  const data = pattern(200_000);
  const sealed = await seal([to, key], data);
  assertAlone(sealed);
  assertBytes(await through(new OpenStream(key), sealed), data);
  assertBytes(await open(me, sealed), data);
});

test("a long message is read before the call returns, and is left as it was", async () => {
  const data = pattern(200_000);
  const sealing = seal(key, data);
  assertBytes(data, pattern(200_000));
  data.fill(0);
  const sealed = await sealing;
  const copy = sealed.slice();
  const opening = open(key, sealed);
  assertBytes(sealed, copy);
  sealed.fill(0);
  assertBytes(await opening, pattern(200_000));
});

test("a long message that is damaged, cut or extended gives nothing", async () => {
  const sealed = await seal(key, pattern(200_000));
  const flipped = sealed.map((byte, i) => i === 140_000 ? byte ^ 1 : byte);
  assert.equal((await assertFails(open(key, flipped), "AUTH_FAILED")).chunk, 2);
  for (const length of [sealed.length - 1, 146 + 2 * 65552, 146 + 2 * 65552 + 5]) {
    await assertFails(open(key, sealed.subarray(0, length)), "TRUNCATED");
  }
  await assertFails(open(key, concatBytes(sealed, pattern(70_000))), "SIZE_MISMATCH");
  for (const size of [199_999, 200_001]) {
    await assertFails(seal(key, pattern(200_000), { size }), "SIZE_MISMATCH");
  }
});

test("one call takes a string, an ArrayBuffer or a Blob, in both formats", async () => {
  const { to, me } = await keysOf();
  for (const [lock, unlock] of [[seal, open], [sealAge, openAge]]) {
    for (const string of ["", "héllo 🔑", "x".repeat(70_000)]) {
      const bytes = text(string);
      for (const data of [string, bytes.slice().buffer, new Blob([bytes])]) {
        const sealed = await lock(to, data);
        assertBytes(await unlock(me, sealed.buffer), bytes);
        assertBytes(await unlock(me, new Blob([sealed])), bytes);
      }
    }
    await assertFails(lock(to, "\ud83d"), "INVALID_ARGUMENT", /lone surrogate/);
    await assertFails(lock(to, new Uint16Array(2)), "INVALID_ARGUMENT", /not Uint16Array/);
    await assertFails(unlock(me, "text"), "INVALID_ARGUMENT", /not string/);
    const moved = new ArrayBuffer(4);
    structuredClone(moved, { transfer: [moved] });
    await assertFails(lock(to, moved), "INVALID_ARGUMENT", /detached/);
  }
});

test("a signal stops one call, before or during the work", async () => {
  const reason = new Error("stop");
  const sealed = await seal(key, pattern(200_000));
  for (const [call, data] of [[seal, pattern(200_000)], [open, sealed], [seal, new Blob(["a"])]]) {
    await assert.rejects(call(key, data, { signal: AbortSignal.abort(reason) }), reason);
  }
  const controller = new AbortController();
  const onProgress = () => controller.abort(reason);
  await assert.rejects(open(key, sealed, { signal: controller.signal, onProgress }), reason);
});
