import { borrowBytes, type Bytes, isBytes } from "../../internal/bytes.ts";
import { checkOptions, checkTaskOptions } from "../../internal/options.ts";
import { abortable } from "../../internal/pacer.ts";
import { type ByteSource, readExactly } from "../engine/byte_source.ts";
import { type SeekableInput, toByteSource } from "../sources/source.ts";
import { type AgeHeader, describeHeader, MAX_HEADER_LENGTH, type ParsedHeader } from "./header.ts";
import { afterAgeHeader } from "./intake.ts";

interface Found {
  readonly header: ParsedHeader;
  readonly armored: boolean;
}

/** Enough for two post-quantum recipients or forty others, so that most headers take one request. */
const FIRST_READ = 4096;

/** Takes pieces from `next` until the header is complete. `undefined` is the end of the input. */
async function findHeader(next: () => Promise<Bytes | undefined>): Promise<Found> {
  let found: Found | undefined;
  const intake = afterAgeHeader((header, armored) => {
    found = { header, armored };
    return { write(): void {}, end(): void {} };
  });
  while (!found) {
    const piece = await next();
    try {
      await (piece ? intake.write(piece) : intake.end());
    } catch (error) {
      // Damage to the armor after the header is for whoever reads that far.
      if (!found) throw error;
    }
  }
  return found;
}

/** Reads the header from the start of `source`. age does not state its length, so reads double. */
export function fetchAgeHeader(source: ByteSource, signal?: AbortSignal): Promise<Found> {
  let offset = 0;
  return findHeader(async () => {
    const length = Math.min(Math.max(offset, FIRST_READ), source.size - offset);
    const piece = await readExactly(source, offset, length, signal);
    offset += length;
    return length > 0 ? piece : undefined;
  });
}

function takeHeader(stream: ReadableStream<Uint8Array>, signal?: AbortSignal): Promise<Found> {
  const reader = stream.getReader();
  return findHeader(async () => {
    const { done, value } = await abortable(reader.read(), signal);
    return done ? undefined : borrowBytes(value, "a piece of the stream");
  }).finally(() => void reader.cancel().catch(() => {}));
}

/**
 * Reads the header of an age file, binary or armored, without a key. **Nothing in the result is
 * verified**: anyone could have written it. A stream is read to the end of the header and then
 * cancelled.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { inspectAge, recipient, sealAge } from "sealkit/age";
 * import { generateKey } from "sealkit/pkey";
 *
 * const file = await sealAge(recipient(await generateKey("X25519")), new Uint8Array(100));
 * assert.equal((await inspectAge(file)).stanzas[0].type, "X25519");
 * ```
 */
export async function inspectAge(
  source: SeekableInput | ReadableStream<Uint8Array>,
  options?: { signal?: AbortSignal },
): Promise<AgeHeader> {
  const { signal } = checkOptions(options, ["signal"], "inspectAge");
  checkTaskOptions({ signal });
  // Bytes are copied, so only as many are taken as the longest header has in armor.
  const input = isBytes(source) ? source.subarray(0, 2 * MAX_HEADER_LENGTH) : source;
  const { header, armored } = typeof (input as ReadableStream)?.getReader === "function"
    ? await takeHeader(input as ReadableStream<Uint8Array>, signal)
    : await fetchAgeHeader(await toByteSource(input as SeekableInput, signal), signal);
  return describeHeader(header, armored);
}
