// Random access to a run of chunks, in any format.
import { TAG_LENGTH } from "../../aead/primitive.ts";
import { type Bytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger, checkOptions, checkTaskOptions } from "../../internal/options.ts";
import { then } from "../../internal/promises.ts";
import type { Provider } from "../../internal/providers.ts";
import { type ChunkCodec, ChunkEngine } from "./chunk_engine.ts";
import type { Pieces } from "./outlet.ts";
import { readableOutlet } from "./readable_sink.ts";
import { type ByteSource, readExactly, readRange } from "./byte_source.ts";

/** Options of {@linkcode Seekable.stream}. As with `Blob.slice`, the range is cut to the size. */
export interface RangeOptions {
  /** The first byte; 0 by default. */
  start?: number;
  /** The byte after the last; the size by default. */
  end?: number;
  /** Stops this read. */
  signal?: AbortSignal;
}

/**
 * An open file of which any part can be read, by any number of calls at once. A read that meets a
 * damaged chunk fails, and other reads go on working.
 */
export interface Seekable<H> {
  /** The verified header. */
  readonly header: H;
  /** The plaintext's length, verified by the last chunk. */
  readonly size: number;
  /** The provider that was chosen for the chunks. */
  readonly provider: Provider;
  /** Reads `length` bytes, or fewer where the plaintext ends first. */
  read(
    offset: number,
    length: number,
    options?: { signal?: AbortSignal },
  ): Promise<Uint8Array<ArrayBuffer>>;
  /** Reads a range of any length in flat memory. */
  stream(options?: RangeOptions): ReadableStream<Uint8Array<ArrayBuffer>>;
  /** Wipes the key as far as JavaScript allows. Later reads fail with `INVALID_KEY`. */
  dispose(): void;
  /** The same as {@linkcode Seekable.dispose}, for `using`. */
  [Symbol.dispose](): void;
}

/** Where the chunks lie, and how to open them. */
export interface ChunkedFile<H> {
  header: H;
  source: ByteSource;
  /** The offset of chunk 0. The chunks run to the end of the source. */
  start: number;
  /** The number of chunks. All are full, except perhaps the last. */
  count: number;
  /** Opens any chunk, in any order. Each holds its plaintext and a tag. */
  codec: ChunkCodec;
  /** The key behind `codec`, which the result takes over. */
  cipher: { readonly provider: Provider; dispose(): void };
}

/** The most that `read` returns at once; engines refuse arrays of about twice this. */
const MAX_READ = 2 ** 30;
/** Plaintext bytes in one request to a source that cannot stream. */
const BATCH = 2 ** 23;

/** Cuts `pieces`, which start at `position`, to the range. A cut piece gets its own buffer. */
function trim(pieces: Pieces, position: number, start: number, end: number): Pieces {
  return pieces.map((piece) => {
    const from = Math.max(0, start - position);
    const to = Math.max(0, end - position);
    position += piece.length;
    if (from === 0 && to >= piece.length) return piece;
    const part = piece.slice(from, to);
    wipe(piece);
    return part;
  });
}

function streamRange(
  { source, start: base, count, codec }: ChunkedFile<unknown>,
  start: number,
  end: number,
  signal: AbortSignal | undefined,
): ReadableStream<Bytes> {
  const { outlet, readable } = readableOutlet(signal);
  const chunkSize = codec.size - TAG_LENGTH;
  const first = Math.floor(start / chunkSize);
  const offset = base + first * codec.size;
  const stop = Math.min(source.size, base + Math.ceil(end / chunkSize) * codec.size);
  const engine = new ChunkEngine({
    size: codec.size,
    keepsInput: codec.keepsInput,
    process(input, i) {
      // The engine ends with an empty input where the range ends with a full chunk.
      if (input.length === 0) return [];
      const index = first + i;
      return then(
        codec.process(input, index, index === count - 1),
        (pieces) => trim(pieces, index * chunkSize, start, end),
      );
    },
  }, outlet);
  const pump = async (): Promise<void> => {
    if (start >= end) return await engine.end();
    const batch = Math.ceil(BATCH / chunkSize) * codec.size;
    const range = { offset, length: stop - offset, batch };
    await readRange(source, range, outlet.signal, (piece) => engine.write(piece));
    await engine.end();
  };
  pump().then(() => void outlet.close(), (reason) => void outlet.fail(reason));
  return readable;
}

/** Verifies the last chunk, which proves the size, and then gives access to all of them. */
export async function openChunks<H>(
  file: ChunkedFile<H>,
  signal?: AbortSignal,
): Promise<Seekable<H>> {
  const { source, start, count, codec, cipher } = file;
  try {
    const offset = start + (count - 1) * codec.size;
    const input = await readExactly(source, offset, source.size - offset, signal);
    wipe(...await codec.process(input, count - 1, true));
  } catch (error) {
    cipher.dispose();
    throw error;
  }
  const size = source.size - start - count * TAG_LENGTH;
  let disposed = false;

  function stream(options?: RangeOptions): ReadableStream<Bytes> {
    const { start = 0, end, signal } = checkOptions(options, ["start", "end", "signal"], "stream");
    checkTaskOptions({ signal });
    checkInteger(start, "start");
    if (disposed) throw new SealkitError("INVALID_KEY", "the file has been disposed of");
    const stop = end === undefined ? size : Math.min(size, checkInteger(end, "end", start));
    return streamRange(file, start, stop, signal);
  }

  async function read(
    offset: number,
    length: number,
    options?: { signal?: AbortSignal },
  ): Promise<Bytes> {
    const { signal } = checkOptions(options, ["signal"], "read");
    checkInteger(offset, "offset");
    const wanted = Math.max(0, Math.min(checkInteger(length, "length"), size - offset));
    if (wanted > MAX_READ) {
      throw new SealkitError("LIMIT_EXCEEDED", "read() returns at most 1 GiB; use stream()");
    }
    const reader = stream({ start: offset, end: offset + wanted, signal }).getReader();
    const result = new Uint8Array(wanted);
    let filled = 0;
    for (let next; !(next = await reader.read()).done; filled += next.value.length) {
      result.set(next.value, filled);
    }
    if (filled === wanted) return result;
    throw new SealkitError("TRUNCATED", `only ${filled} of ${wanted} bytes could be read`);
  }

  function dispose(): void {
    disposed = true;
    cipher.dispose();
  }

  const { header } = file;
  const { provider } = cipher;
  return Object.freeze({
    header,
    size,
    provider,
    read,
    stream,
    dispose,
    [Symbol.dispose]: dispose,
  });
}
