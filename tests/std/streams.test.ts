// deno task test:std. It is apart from the other tests because it downloads from JSR.
import { assertEquals, assertRejects } from "@std/assert";
import {
  Buffer,
  ByteSliceStream,
  concatReadableStreams,
  LimitedBytesTransformStream,
  toArrayBuffer,
  toJson,
} from "@std/streams";
import { generateSecretKey, OpenStream, seal, SealkitError, SealStream } from "../../mod.ts";

const key = generateSecretKey();
const data = Uint8Array.from({ length: 200_000 }, (_, i) => i % 251);
const streamOf = (bytes: Uint8Array) => ReadableStream.from([bytes]);

Deno.test("a stream is sealed into a Buffer, and opened from it", async () => {
  const buffer = new Buffer();
  await concatReadableStreams(streamOf(data.subarray(0, 70_000)), streamOf(data.subarray(70_000)))
    .pipeThrough(new SealStream(key)).pipeTo(buffer.writable);
  const opened = await toArrayBuffer(buffer.readable.pipeThrough(new OpenStream(key)));
  assertEquals(new Uint8Array(opened), data);
});

Deno.test("toJson reads an opened stream", async () => {
  const sealed = await seal(key, new TextEncoder().encode('{"name":"é"}'));
  assertEquals(await toJson(streamOf(sealed).pipeThrough(new OpenStream(key))), { name: "é" });
});

Deno.test("ByteSliceStream stops an opened stream early", async () => {
  const part = streamOf(await seal(key, data)).pipeThrough(new OpenStream(key))
    .pipeThrough(new ByteSliceStream(65_530, 65_540));
  assertEquals(new Uint8Array(await toArrayBuffer(part)), data.slice(65_530, 65_541));
});

Deno.test("a sealed stream that LimitedBytesTransformStream ends in silence is refused", async () => {
  const cut = streamOf(data).pipeThrough(new SealStream(key))
    .pipeThrough(new LimitedBytesTransformStream(100_000)).pipeThrough(new OpenStream(key));
  await assertRejects(() => toArrayBuffer(cut), SealkitError);
});

Deno.test("the example runs", async () => {
  const printed: string[] = [];
  const { log } = console;
  console.log = (...words) => printed.push(words.join(" "));
  await import("../../examples/deno_std.ts").finally(() => console.log = log);
  assertEquals(printed, ["read 10000 lines", 'the last is {"id":9999}']);
});
