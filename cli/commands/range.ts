// The value of `open --range`.
import { RefusalError, UsageError } from "../errors.ts";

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
