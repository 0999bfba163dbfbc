import { joinBytes } from "../../internal/bytes.ts";
import { STREAM_AES } from "../../stream/slots/primitives.ts";
import { providersOf } from "./aead.ts";

/** A stream of `bytes` in pieces whose sizes go round `sizes`. */
export function inPieces(bytes, sizes = [bytes.length]) {
  let offset = 0;
  let turn = 0;
  return new ReadableStream({
    pull(controller) {
      if (offset >= bytes.length) return controller.close();
      controller.enqueue(bytes.slice(offset, offset += sizes[turn++ % sizes.length]));
    },
  }, { highWaterMark: 0 });
}

/** Reads a stream to its end or its error: `{ bytes, pieces, error }`. */
export async function drain(readable) {
  const reader = readable.getReader();
  const pieces = [];
  let error;
  try {
    for (let next; !(next = await reader.read()).done;) pieces.push(next.value);
  } catch (caught) {
    error = caught;
  }
  return { bytes: joinBytes(pieces), pieces, error };
}

/** All of a stream's bytes. */
export async function collect(readable) {
  const { bytes, error } = await drain(readable);
  if (error) throw error;
  return bytes;
}

/** Sends `bytes` through `transform` in pieces of `sizes`. */
export function through(transform, bytes, sizes) {
  return collect(inPieces(bytes, sizes).pipeThrough(transform));
}

/** Every `{ cipher, provider }` that can seal a stream on this runtime. */
export async function everyPath() {
  const paths = [];
  for (const cipher of ["aes-256-gcm", "chacha20-poly1305"]) {
    for (const provider of await providersOf(cipher)) paths.push({ cipher, provider });
  }
  // A browser bundle leaves noble's AES out of the streams.
  return paths.filter((path) =>
    path.cipher !== "aes-256-gcm" || STREAM_AES.backends[path.provider]
  );
}

/** Waits until `read()` has given the same value for many turns of the event loop. */
export async function settled(read) {
  let value = read();
  for (let same = 0; same < 15; same++) {
    await new Promise((resolve) => setTimeout(resolve, 2));
    if (read() !== value) [value, same] = [read(), 0];
  }
  return value;
}
