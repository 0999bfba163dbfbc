// Stored bytes as the engine reads them: at any offset, and exactly as many as were asked for.
import { borrowBytes, type Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { abortable } from "../../internal/pacer.ts";

/** What a {@linkcode ByteSource} is given besides the range. */
export interface ByteSourceOptions {
  /** Aborted when the bytes are no longer wanted. */
  readonly signal?: AbortSignal;
}

/** Stored bytes that can be read at any offset, by several calls at once. */
export interface ByteSource {
  /** The number of bytes. It is read once, when the source is opened. */
  readonly size: number;
  /** Returns exactly `length` bytes, which lie within `size`, in an array that stays unchanged. */
  read(
    offset: number,
    length: number,
    options?: ByteSourceOptions,
  ): Uint8Array | Promise<Uint8Array>;
  /** The same bytes as a stream. With it, a range of any length takes one request. */
  stream?(
    offset: number,
    length: number,
    options?: ByteSourceOptions,
  ): ReadableStream<Uint8Array> | Promise<ReadableStream<Uint8Array>>;
}

function checkCount(found: number, offset: number, length: number): void {
  if (found === length) return;
  throw new SealkitError(
    found < length ? "TRUNCATED" : "SIZE_MISMATCH",
    `the source gave ${found} bytes when asked for ${length} at offset ${offset}`,
  );
}

/** Reads exactly `length` bytes in one request. */
export async function readExactly(
  source: ByteSource,
  offset: number,
  length: number,
  signal?: AbortSignal,
): Promise<Bytes> {
  signal?.throwIfAborted();
  if (length === 0) return new Uint8Array(0);
  const result = await abortable(Promise.resolve(source.read(offset, length, { signal })), signal);
  const bytes = borrowBytes(result, "the result of read()");
  checkCount(bytes.length, offset, length);
  return bytes;
}

/**
 * Gives exactly `length` bytes to `take`, in pieces. A source with `stream` gets one request; any
 * other gets one for each `batch` bytes.
 */
export async function readRange(
  source: ByteSource,
  { offset, length, batch = length }: { offset: number; length: number; batch?: number },
  signal: AbortSignal,
  take: (piece: Bytes) => void | Promise<void>,
): Promise<void> {
  if (!source.stream) {
    for (let done = 0; done < length; done += batch) {
      await take(await readExactly(source, offset + done, Math.min(batch, length - done), signal));
    }
    return;
  }
  signal.throwIfAborted();
  const reader = (await source.stream(offset, length, { signal })).getReader();
  const cancel = (): void => void reader.cancel().catch(() => {});
  signal.addEventListener("abort", cancel);
  try {
    let found = 0;
    for (let next; !signal.aborted && !(next = await reader.read()).done;) {
      const piece = borrowBytes(next.value, "a piece of stream()");
      if ((found += piece.length) > length) break;
      await take(piece);
    }
    signal.throwIfAborted();
    checkCount(found, offset, length);
  } finally {
    signal.removeEventListener("abort", cancel);
    cancel();
  }
}
