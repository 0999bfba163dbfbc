import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { concatBytes } from "../../../internal/bytes.ts";
import {
  generateSecretKey,
  inspect,
  open,
  OpenStream,
  seal,
  SealStream,
} from "../../../stream/mod.ts";
import { assertBytes, assertFails, hex, pattern, text } from "../../support/common.ts";
import { fileKeyOf, reference } from "../../support/reference_format.ts";
import { collect, drain, everyPath, inPieces, through } from "../../support/streams.ts";

const KEY = pattern(32);
const C = 1024;

test("sealed bytes equal the reference's at every chunk edge", async () => {
  for (const { cipher, provider } of await everyPath()) {
    for (const length of [0, 1, C - 1, C, C + 1, 2 * C, 40 * C + 5]) {
      for (const size of [length, undefined]) {
        const plaintext = pattern(length);
        const sealer = new SealStream(KEY, { cipher, provider, chunkSize: C, size, context: "é" });
        const sealed = await through(sealer, plaintext);
        const { header, chunk } = reference(KEY, {
          cipher: cipher === "aes-256-gcm" ? 1 : 2,
          size,
          context: "é",
          fileKey: fileKeyOf(sealed, KEY),
          salt: sealed.slice(34, 66),
        });
        const count = Math.floor(length / C) + 1;
        const chunks = Array.from(
          { length: count },
          (_, i) => chunk(i, plaintext.slice(i * C, i * C + C), i === count - 1 && count),
        );
        assertBytes(sealed, concatBytes(header, ...chunks), `${cipher} ${provider} ${length}`);
        assertBytes(await open(KEY, sealed, { provider, context: text("é") }), plaintext);
        assert.equal(await sealer.provider, provider);
        if (size !== undefined) assert.equal(await sealer.sealedSize, sealed.length);
      }
    }
  }
});

test("any sizes and write patterns give the plaintext back", async () => {
  const paths = await everyPath();
  const piece = fc.oneof(fc.constantFrom(0, 1, C, C + 16), fc.nat(9 * C));
  const writes = fc.tuple(fc.integer({ min: 30, max: 3 * C }), fc.array(piece, { maxLength: 6 }))
    .map(([first, rest]) => [first, ...rest]);
  const property = fc.asyncProperty(
    fc.oneof(fc.nat(50 * C), fc.nat(40).map((chunks) => chunks * C)),
    fc.constantFrom(C, 2 * C, 65536),
    writes,
    writes,
    fc.constantFrom(...paths),
    fc.nat(),
    async (length, chunkSize, sealWrites, openWrites, path, pick) => {
      const plaintext = pattern(length);
      const sealed = await through(
        new SealStream(KEY, { ...path, chunkSize }),
        plaintext,
        sealWrites,
      );
      const others = paths.filter(({ cipher }) => cipher === path.cipher);
      const { provider } = others[pick % others.length];
      assertBytes(await through(new OpenStream(KEY, { provider }), sealed, openWrites), plaintext);
    },
  );
  await fc.assert(property, { seed: 20261221, numRuns: 150 });
});

test("input may come in single bytes and empty pieces", async () => {
  for (const { cipher, provider } of await everyPath()) {
    const sealer = new SealStream(KEY, { cipher, provider, chunkSize: C });
    const sealed = await through(sealer, pattern(C + 3), [1, 0]);
    assertBytes(await through(new OpenStream(KEY, { provider }), sealed, [1]), pattern(C + 3));
  }
});

test("the smallest and largest chunk sizes work", async () => {
  for (const chunkSize of [2 ** 10, 2 ** 24]) {
    const plaintext = pattern(chunkSize + 1);
    assertBytes(await open(KEY, await seal(KEY, plaintext, { chunkSize })), plaintext);
  }
});

async function refilling(transform, bytes, pieceSize) {
  const output = collect(transform.readable);
  const writer = transform.writable.getWriter();
  const buffer = new Uint8Array(pieceSize);
  for (let offset = 0; offset < bytes.length; offset += pieceSize) {
    const piece = bytes.subarray(offset, offset + pieceSize);
    buffer.set(piece);
    await writer.write(buffer.subarray(0, piece.length));
    assertBytes(buffer.subarray(0, piece.length), piece, "the producer's buffer");
    buffer.fill(0xff);
  }
  await writer.close();
  return await output;
}

test("the producer may refill its buffer after each write", async () => {
  const plaintext = pattern(100 * C + 7);
  for (const { cipher, provider } of await everyPath()) {
    for (const pieceSize of [700, C, 50 * C + 1]) {
      const sealer = new SealStream(KEY, { cipher, provider, chunkSize: C });
      const sealed = await refilling(sealer, plaintext, pieceSize);
      assertBytes(await refilling(new OpenStream(KEY, { provider }), sealed, pieceSize), plaintext);
    }
  }
});

test("the caller may refill every argument right after a one-shot call", async () => {
  const spoiling = (call, input) => {
    const [key, context] = [KEY.slice(), text("a")];
    const result = call(key, input, { context });
    for (const bytes of [key, context, input]) bytes.fill(0xff);
    return result;
  };
  const sealed = await spoiling(seal, pattern(70000));
  assertBytes(await open(KEY, sealed, { context: "a" }), pattern(70000));
  assertBytes(await spoiling(open, sealed), pattern(70000));
});

test("each piece of output has a buffer to itself", async () => {
  for (const { cipher, provider } of await everyPath()) {
    const sealer = new SealStream(KEY, { cipher, provider, chunkSize: C });
    const sealed = await drain(inPieces(pattern(3 * C + 9)).pipeThrough(sealer));
    const opener = new OpenStream(KEY, { provider });
    const opened = await drain(inPieces(sealed.bytes).pipeThrough(opener));
    const pieces = [...sealed.pieces, ...opened.pieces];
    assert.equal(new Set(pieces.map((piece) => piece.buffer)).size, pieces.length);
    for (const piece of pieces) {
      assert.equal(piece.constructor, Uint8Array);
      assert.equal(piece.buffer.byteLength, piece.length);
    }
    assertBytes(opened.bytes, pattern(3 * C + 9));
  }
});

test("keys and file keys are fresh each time", async () => {
  assert.notEqual(hex(generateSecretKey()), hex(generateSecretKey()));
  const [a, b] = [await seal(KEY, pattern(1)), await seal(KEY, pattern(1))];
  assert.notEqual(hex(fileKeyOf(a, KEY)), hex(fileKeyOf(b, KEY)));
  assert.notEqual(hex(a.slice(34, 66)), hex(b.slice(34, 66)));
});

test("the header shows the same fields to inspect and, verified, to the opener", async () => {
  const options = { size: 3000, chunkSize: C, cipher: "chacha20-poly1305" };
  const sealed = await through(SealStream.withVisibleData("key-id=7", KEY, options), pattern(3000));
  const opener = new OpenStream(KEY);
  assertBytes(await through(opener, sealed), pattern(3000));
  const expected = {
    ...options,
    version: 1,
    chunkCount: 3,
    visibleData: text("key-id=7"),
    slots: [{ type: "key", body: sealed.slice(42, 122) }],
    headerLength: 154,
  };
  assert.deepEqual(await opener.header, expected);
  const source = { size: sealed.length, read: (at, length) => sealed.slice(at, at + length) };
  for (const input of [sealed, new Blob([sealed]), inPieces(sealed, [5]), source]) {
    assert.deepEqual(await inspect(input), expected);
  }
  await assertFails(inspect(inPieces(sealed.slice(0, 153))), "TRUNCATED");
  await assertFails(inspect("file.sealed"), "INVALID_ARGUMENT");
});

test("progress counts plaintext bytes, in order", async () => {
  for (const { cipher, provider } of await everyPath()) {
    const seen = [];
    const onProgress = (progress) => seen.push(progress);
    const sealed = await seal(KEY, pattern(2500), { cipher, provider, chunkSize: C, onProgress });
    await open(KEY, sealed, { provider, onProgress });
    const once = [1024, 2048, 2500].map((bytes) => ({ bytes, total: 2500 }));
    assert.deepEqual(seen, [...once, ...once]);
  }
});

test("bad arguments are named", async () => {
  const rows = [
    [() => new SealStream(KEY, { contxt: "a" }), "INVALID_ARGUMENT", /"contxt"/],
    [() => new OpenStream(KEY, { size: 1 }), "INVALID_ARGUMENT", /"size"/],
    [() => new SealStream(KEY, { visibleData: "a" }), "INVALID_ARGUMENT", /"visibleData"/],
    [() => new SealStream(KEY, { context: null }), "INVALID_ARGUMENT", /context/],
    [() => new SealStream(KEY, "context"), "INVALID_ARGUMENT", /object/],
    [
      () => new SealStream("hunter2"),
      "INVALID_ARGUMENT",
      /passphrase\(text\).*not string; parseSecretKey/,
    ],
    [() => new SealStream([]), "INVALID_ARGUMENT", /empty/],
    [() => new OpenStream(pattern(31)), "INVALID_KEY", /not 31/],
    [() => new SealStream(KEY, { cipher: "aes-128-gcm" }), "UNSUPPORTED", /cipher/],
    [() => new SealStream(KEY, { chunkSize: 3000 }), "INVALID_ARGUMENT", /power of two/],
    [() => new SealStream(KEY, { size: -1 }), "INVALID_ARGUMENT", /size/],
    [() => new SealStream(KEY, { signal: true }), "INVALID_ARGUMENT", /signal/],
    [() => new SealStream(KEY).sealedSize, "INVALID_ARGUMENT", /size option/],
    [() => seal(KEY, [1, 2]), "INVALID_ARGUMENT", /Uint8Array/],
    [() => through(new SealStream(KEY), "text"), "INVALID_ARGUMENT", /TextEncoderStream/],
    [() => through(new OpenStream(KEY), [1, 2]), "INVALID_ARGUMENT", /Uint8Array/],
  ];
  for (const row of rows) await assertFails(...row);
});
