import { borrowBytes, type Bytes, copyBytes, isBytes, typeName } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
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

/** Stored bytes whose size has yet to be asked for, such as an object in a bucket. */
export interface LazySource {
  /** Finds the size, and gives a source that stays with the version that it found. */
  byteSource(options?: ByteSourceOptions): Promise<ByteSource>;
}

/** Everything that can be read at random. Bytes are copied; a `Blob` is not. */
export type SeekableInput = Uint8Array | Blob | ByteSource | Promise<ByteSource> | LazySource;

/** The size is read once: a later, smaller one would cut ranges short without an error. */
function adapt(input: unknown): ByteSource {
  const { size, read, stream, slice } = (input ?? {}) as ByteSource & Pick<Blob, "slice">;
  if (typeof read === "function") {
    return {
      size: checkInteger(size, "the source's size"),
      read: read.bind(input),
      stream: typeof stream === "function" ? stream.bind(input) : undefined,
    };
  }
  if (typeof slice !== "function" || typeof size !== "number") {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `the source must be a Uint8Array, a Blob or { size, read }, not ${typeName(input)}`,
    );
  }
  return {
    size: checkInteger(size, "the Blob's size"),
    read: async (offset, length) =>
      new Uint8Array(await (input as Blob).slice(offset, offset + length).arrayBuffer()),
  };
}

/** Keeps a promised source from failing unhandled, in case another argument is refused first. */
export function ignoreFailure(input: SeekableInput): void {
  Promise.resolve(input).catch(() => {});
}

/** Makes a {@linkcode ByteSource} of a caller's input. Bytes are copied before this returns. */
export async function toByteSource(
  input: SeekableInput,
  signal?: AbortSignal,
): Promise<ByteSource> {
  if (!isBytes(input)) {
    const lazy = input as LazySource | undefined;
    const found = typeof lazy?.byteSource === "function" ? lazy.byteSource({ signal }) : input;
    return adapt(await abortable(Promise.resolve(found), signal));
  }
  const bytes = copyBytes(input, "the source");
  return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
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

/** All of `source`, as a stream. */
export async function streamOf(
  source: ByteSource,
  signal?: AbortSignal,
): Promise<ReadableStream<Uint8Array>> {
  const { size } = source;
  if (source.stream && size > 0) return await source.stream(0, size, { signal });
  let offset = 0;
  return new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      const length = Math.min(2 ** 21, size - offset);
      if (length === 0) return controller.close();
      controller.enqueue(await readExactly(source, offset, length, signal));
      offset += length;
    },
  }, { highWaterMark: 0 });
}
