import { type Bytes, checkBytes, isBytes } from "../../internal/bytes.ts";
import { checkOptions, checkTaskOptions } from "../../internal/options.ts";
import { abortable } from "../../internal/pacer.ts";
import { type Header, parseHeader } from "./header.ts";
import { HeaderReader } from "./header_reader.ts";
import { type ByteSource, readExactly } from "../engine/byte_source.ts";
import { type SeekableInput, toByteSource } from "../sources/source.ts";

/** Enough for a header with a few slots, so that most take one request. */
const FIRST_READ = 512;

/** Reads the header's bytes from the start of `source`. */
export async function fetchHeader(source: ByteSource, signal?: AbortSignal): Promise<Bytes> {
  const reader = new HeaderReader();
  for (let offset = 0; reader.missing > 0 && offset < source.size;) {
    const length = Math.min(offset === 0 ? FIRST_READ : reader.missing, source.size - offset);
    offset += reader.add(await readExactly(source, offset, length, signal));
  }
  return reader.finish();
}

async function takeHeader(
  stream: ReadableStream<Uint8Array>,
  signal: AbortSignal | undefined,
): Promise<Bytes> {
  const header = new HeaderReader();
  const reader = stream.getReader();
  try {
    for (let next; header.missing > 0 && !(next = await abortable(reader.read(), signal)).done;) {
      header.add(checkBytes(next.value, "a piece of the stream"));
    }
    return header.finish();
  } finally {
    // Not awaited: one branch of a tee finishes cancelling only when the other does.
    reader.cancel().catch(() => {});
  }
}

/**
 * Reads a header without a key. **Nothing in the result is verified**: anyone could have written
 * it. A stream is read to the end of the header and then cancelled.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, inspect, seal } from "sealkit/stream";
 *
 * const header = await inspect(await seal(generateSecretKey(), new Uint8Array(100)));
 * assert.equal(header.size, 100);
 * assert.equal(header.slots[0].type, "key");
 * ```
 */
export async function inspect(
  source: SeekableInput | ReadableStream<Uint8Array>,
  options?: { signal?: AbortSignal },
): Promise<Header> {
  const { signal } = checkOptions(options, ["signal"], "inspect");
  checkTaskOptions({ signal });
  if (isBytes(source)) {
    signal?.throwIfAborted();
    const reader = new HeaderReader();
    reader.add(checkBytes(source, "the source"));
    return parseHeader(reader.finish());
  }
  const stream = source as ReadableStream<Uint8Array>;
  return parseHeader(
    typeof stream?.getReader === "function"
      ? await takeHeader(stream, signal)
      : await fetchHeader(await toByteSource(source as SeekableInput, signal), signal),
  );
}
