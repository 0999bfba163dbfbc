// sealkit among Deno's standard streams: a log of JSON lines is sealed to a file, then read back line
// by line, and at random. Run it with `deno run -RW examples/deno_std.ts`.
import { assertEquals } from "@std/assert";
import { TextLineStream, toText } from "@std/streams";
import { generateSecretKey, openSeekable, OpenStream, SealStream } from "sealkit/stream";

const key = generateSecretKey();
const lines = Array.from({ length: 10_000 }, (_, id) => `${JSON.stringify({ id })}\n`);
const path = await Deno.makeTempFile({ suffix: ".sealed" });
try {
  await ReadableStream.from(lines)
    .pipeThrough(new TextEncoderStream())
    .pipeThrough(new SealStream(key))
    .pipeTo((await Deno.create(path)).writable);

  // Each line is authentic as it arrives; that none is missing is known only when the loop ends.
  const opened = (await Deno.open(path)).readable
    .pipeThrough(new OpenStream(key))
    .pipeThrough(new TextDecoderStream())
    .pipeThrough(new TextLineStream());
  let count = 0;
  for await (const line of opened) assertEquals(JSON.parse(line), { id: count++ });
  console.log(`read ${count} lines`);

  const file = await openSeekable(key, await Deno.readFile(path));
  console.log("the last is", (await toText(file.stream({ start: file.size - 12 }))).trim());
} finally {
  await Deno.remove(path);
}
