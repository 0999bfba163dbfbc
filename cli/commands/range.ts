// What `open --range` needs: the range, and a file that can be read at any offset.
import type { ByteSource } from "../../stream/sources/source.ts";
import { BLOCK } from "../../file/blocks.ts";
import { ioError, RefusalError, UsageError } from "../errors.ts";
import type { Input } from "./input.ts";

/** As in HTTP (RFC 9110, section 14.1.2): with no `first`, `last` counts bytes from the end. */
export interface Range {
  first: number | undefined;
  last: number;
}

export function parseRange(text: string): Range {
  const [, first, last] = /^(?:bytes=)?(\d{0,15})-(\d{0,15})$/.exec(text) ?? [];
  const range = {
    first: first ? Number(first) : undefined,
    last: last ? Number(last) : Infinity,
  };
  if ((first || last) && range.last >= (range.first ?? 1)) return range;
  throw new UsageError(`--range is FIRST-LAST, FIRST- or -COUNT in bytes, not "${text}"`);
}

/** The part of `size` bytes that the range covers, with `end` excluded. */
export function resolveRange({ first, last }: Range, size: number): { start: number; end: number } {
  if (first === undefined) {
    return { start: Math.max(0, size - last), end: size };
  }
  if (first < size || first === 0) {
    return { start: first, end: Math.min(size, last + 1) };
  }
  throw new RefusalError(`the range starts at byte ${first}, but there are only ${size} bytes`);
}

/** The last `size` bytes of a file, which is all of it unless it is standard input. */
export function fileSource(input: Input, size: number | undefined): ByteSource {
  if (size === undefined) {
    throw new UsageError(`--range cannot seek in ${input.name}`, ["Name a regular file."]);
  }
  const base = input.file.stat().size - size;
  /** Returns fewer bytes only if the file has shrunk, which the library reports. */
  async function fill(bytes: Uint8Array, offset: number): Promise<Uint8Array> {
    let done = 0;
    for (let count = 1; count > 0 && done < bytes.length; done += count) {
      count = await input.file.readAt(bytes.subarray(done), base + offset + done)
        .catch((error) => Promise.reject(ioError(`read ${input.name}`, error)));
    }
    return bytes.subarray(0, done);
  }
  return {
    size,
    read: (offset, length) => fill(new Uint8Array(length), offset),
    stream(offset, length) {
      const end = offset + length;
      return new ReadableStream({
        async pull(controller): Promise<void> {
          const piece = await fill(new Uint8Array(Math.min(BLOCK, end - offset)), offset);
          offset += piece.length;
          if (piece.length > 0) controller.enqueue(piece);
          else controller.close();
        },
      }, { highWaterMark: 0 });
    },
  };
}
