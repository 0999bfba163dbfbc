// What can be sealed into an object.
import { checkBytes, isBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import type { Feed } from "../stream/engine/pump.ts";
import { toBytes } from "../stream/engine/whole.ts";
import type { ByteSource } from "../stream/engine/byte_source.ts";
import { type SeekableInput, streamOf, toByteSource } from "../stream/sources/source.ts";

/** Plaintext that can be read more than once, as a planned upload needs it. */
export type PlannedSource = SeekableInput | ArrayBuffer | string;

/** Plaintext for an object: bytes, text, a `Blob`, `{ size, read }`, or a stream of any length. */
export type ObjectSource = PlannedSource | ReadableStream<Uint8Array>;

export function isStream(source: unknown): source is ReadableStream<Uint8Array> {
  return typeof (source as ReadableStream | undefined)?.getReader === "function";
}

/** Takes a caller's source. Bytes are copied before this returns. */
export async function randomAccess(
  source: ObjectSource,
  signal?: AbortSignal,
): Promise<ByteSource> {
  if (isStream(source)) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      "a stream can be read only once, so its upload cannot be resumed or shared",
    );
  }
  const inMemory = typeof source === "string" || isBytes(source) || "byteLength" in Object(source);
  const input = inMemory ? toBytes(source, "the source", true) : source as SeekableInput;
  return await toByteSource(input, signal);
}

/** Lends `work` a source to read once. A stream is cancelled if it is not read to its end. */
export async function withSource<T>(
  source: ObjectSource,
  signal: AbortSignal | undefined,
  work: (feed: Feed) => Promise<T>,
): Promise<T> {
  const sized = isStream(source) ? undefined : await randomAccess(source, signal);
  const reader = (sized ? await streamOf(sized, signal) : source as ReadableStream).getReader();
  async function next(): Promise<Uint8Array | undefined> {
    const { done, value } = await reader.read();
    return done ? undefined : checkBytes(value, "a piece of the stream");
  }
  return await work({ size: sized?.size, next }).finally(() =>
    void reader.cancel().catch(() => {})
  );
}

/** The same feed, with its size if it ends within `limit` bytes. */
export async function lookAhead(feed: Feed, limit: number): Promise<Feed> {
  const held: Uint8Array[] = [];
  let [total, ended] = [0, false];
  while (total <= limit && !ended) {
    const block = await feed.next();
    if (block) total += held[held.push(new Uint8Array(block)) - 1].length;
    else ended = true;
  }
  held.reverse();
  const next = async (): Promise<Uint8Array | undefined> =>
    held.pop() ?? (ended ? undefined : await feed.next());
  return { size: ended ? total : undefined, next };
}
