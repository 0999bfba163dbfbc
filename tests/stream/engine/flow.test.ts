import assert from "node:assert/strict";
import { test } from "node:test";
import { aes256Gcm } from "../../../aead/mod.ts";
import { nextTurn } from "../../../internal/pacer.ts";
import { ChunkEngine } from "../../../stream/engine/chunk_engine.ts";
import { open, OpenStream, seal, SealStream } from "../../../stream/mod.ts";
import { readableOutlet } from "../../../stream/engine/readable_sink.ts";
import { assertBytes, assertFails, pattern } from "../../support/common.ts";
import { collect, drain, everyPath, inPieces, settled } from "../../support/streams.ts";

const KEY = pattern(32);
const C = 1024;

function detach(bytes) {
  structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
  return bytes;
}

async function readAtLeast(reader, length) {
  for (let found = 0; found < length;) found += (await reader.read()).value.length;
}

test("the streams are TransformStreams", () => {
  assert.ok(new SealStream(KEY) instanceof TransformStream);
  assert.ok(new OpenStream(KEY) instanceof TransformStream);
});

test("finished chunks are delivered while the source stalls", async () => {
  for (const { cipher, provider } of await everyPath()) {
    const sealer = new SealStream(KEY, { cipher, provider, chunkSize: C });
    const reader = sealer.readable.pipeThrough(new OpenStream(KEY, { provider })).getReader();
    const writer = sealer.writable.getWriter();
    await writer.write(pattern(3 * C));
    for (let i = 0; i < 3; i++) assertBytes((await reader.read()).value, pattern(C, i * C));
    await writer.close();
    assert.ok((await reader.read()).done);
  }
});

test("a reader that stops holds the work back, even inside one large write", async () => {
  const plaintext = new Uint8Array(2 ** 23);
  for (const { cipher, provider } of await everyPath()) {
    const sealed = await seal(KEY, plaintext, { cipher });
    for (const writeSize of [65536, 2 ** 24]) {
      let done = 0;
      const options = { provider, onProgress: ({ bytes }) => done = bytes };
      const cases = [
        [() => new SealStream(KEY, { cipher, ...options }), plaintext],
        [() => new OpenStream(KEY, options), sealed],
      ];
      for (const [create, input] of cases) {
        const reader = inPieces(input, [writeSize]).pipeThrough(create()).getReader();
        await readAtLeast(reader, 100000);
        assert.ok(await settled(() => done) <= 3 * 2 ** 20, `${provider} ran ahead to ${done}`);
        await reader.cancel();
      }
    }
  }
});

test("the engine bounds the chunks in flight, and keeps their order", async () => {
  const { outlet, readable } = readableOutlet();
  let inFlight = 0;
  let most = 0;
  const engine = new ChunkEngine({
    size: 4,
    keepsInput: true,
    async process(input, index) {
      most = Math.max(most, ++inFlight);
      await new Promise((resolve) => setTimeout(resolve, index * 7 % 5));
      inFlight--;
      return [input.slice()];
    },
  }, outlet);
  const output = collect(readable);
  await engine.write(pattern(803));
  await engine.end();
  await outlet.close();
  assertBytes(await output, pattern(803));
  assert.ok(most > 1 && most <= 17, `${most} in flight`);
});

test("a source that fails leaves output that never opens", async () => {
  for (const path of await everyPath()) {
    const failure = new Error("disk on fire");
    const sealer = new SealStream(KEY, { ...path, chunkSize: C });
    const output = drain(sealer.readable);
    const writer = sealer.writable.getWriter();
    await writer.write(pattern(2 * C + 5));
    await writer.abort(failure);
    const { bytes, error } = await output;
    assert.equal(error, failure);
    await assertFails(open(KEY, bytes), "TRUNCATED");
  }
});

test("a signal stops a stream, before or during the work", async () => {
  const reason = new Error("enough");
  const signal = AbortSignal.abort(reason);
  await assert.rejects(seal(KEY, pattern(9), { signal }), (error) => error === reason);
  await assert.rejects(new OpenStream(KEY, { signal }).header, (error) => error === reason);
  await assert.rejects(new SealStream(KEY, { signal, size: 1 }).sealedSize, /enough/);

  for (const path of await everyPath()) {
    const controller = new AbortController();
    const cancelled = [];
    const endless = new ReadableStream({
      pull: (source) => source.enqueue(new Uint8Array(65536)),
      cancel: (why) => void cancelled.push(why),
    });
    const sealer = new SealStream(KEY, { ...path, signal: controller.signal });
    const piping = endless.pipeThrough(sealer).pipeTo(new WritableStream());
    // This never fires unless the stream lets timers run.
    setTimeout(() => controller.abort(reason), 5);
    await assert.rejects(piping, (error) => error === reason);
    await settled(() => cancelled.length);
    assert.deepEqual(cancelled, [reason]);
  }
});

test("a cancelled reader fails the writer and the header", async () => {
  const reason = new Error("not wanted");
  const opener = new OpenStream(KEY);
  await opener.readable.cancel(reason);
  await assert.rejects(opener.writable.getWriter().write(pattern(1)), /not wanted/);
  await assert.rejects(opener.header, /not wanted/);
});

test("the header arrives before the first read", async () => {
  const opener = new OpenStream(KEY);
  const opened = inPieces(await seal(KEY, pattern(2 ** 20)), [100, 2 ** 21]).pipeThrough(opener);
  assert.equal((await opener.header).size, 2 ** 20);
  assertBytes(await collect(opened), pattern(2 ** 20));
});

test("a failed stream stays failed", async () => {
  for (const path of await everyPath()) {
    const sealed = await seal(KEY, pattern(3 * C), { ...path, chunkSize: C });
    const opener = new OpenStream(KEY, { provider: path.provider });
    const [writer, reader] = [opener.writable.getWriter(), opener.readable.getReader()];
    writer.write(sealed.slice(0, 146 + C + 16).with(200, ~sealed[200])).catch(() => {});
    await assertFails(reader.read(), "AUTH_FAILED");
    await assertFails(writer.write(sealed.slice(146 + C + 16)), "AUTH_FAILED");
    await assertFails(reader.read(), "AUTH_FAILED");
    await assert.rejects(writer.close());
  }
});

test("an onProgress that throws fails the stream", async () => {
  const onProgress = () => {
    throw new Error("from the callback");
  };
  for (const path of await everyPath()) {
    await assert.rejects(seal(KEY, pattern(9), { ...path, onProgress }), /from the callback/);
  }
});

test("a buffer that is transferred before its write is done fails the stream", async () => {
  const sealed = await seal(KEY, pattern(3 * C), { chunkSize: C });
  for (const Stream of [SealStream, OpenStream]) {
    // Before the write, and while the write waits for a key.
    for (const early of [true, false]) {
      let release;
      const held = new Promise((resolve) => release = resolve);
      const slow = {
        wrap: () => held.then(() => ({ type: "test/slow", body: pattern(1) })),
        unwrap: () => held,
      };
      const stream = new Stream([slow, KEY]);
      const writer = stream.writable.getWriter();
      const bytes = sealed.slice();
      if (early) detach(bytes);
      writer.write(bytes).then(() => writer.close()).catch(() => {});
      await nextTurn();
      if (!early) detach(bytes);
      release();
      await assertFails(() => collect(stream.readable), "INVALID_ARGUMENT", /detached/);
    }
  }
});

test("a detached array is not taken for empty data", async () => {
  const gone = detach(pattern(8));
  const key = await aes256Gcm.importKey(KEY);
  for (
    const work of [
      () => seal(KEY, gone),
      () => seal(KEY, pattern(1), { context: gone }),
      () => key.encrypt(gone),
      () => key.encrypt(pattern(1), { ad: gone }),
    ]
  ) await assertFails(work, "INVALID_ARGUMENT", /detached/);
});
