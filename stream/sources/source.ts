import { copyBytes, isBytes, typeName } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import { abortable } from "../../internal/pacer.ts";
import { type ByteSource, type ByteSourceOptions, readExactly } from "../engine/byte_source.ts";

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
