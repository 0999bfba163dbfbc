import { SealkitError } from "../../internal/errors.ts";
import { checkFlag, checkInteger } from "../../internal/options.ts";

/** How an object is cut up on its way. */
export interface TransferOptions {
  /** The parts or ranges under way at once, each of which is in memory; 4 by default. */
  concurrency?: number;
  /**
   * Bytes in a part or a range, from 5 MiB to 2 GiB; 8 MiB by default. An upload rounds it to whole
   * chunks, and raises it where a known size needs that.
   */
  partSize?: number;
}

/** Options of everything that makes an object. */
export interface WriteOptions extends TransferOptions {
  /** Replaces an object of that name, which otherwise is `ALREADY_EXISTS`. */
  overwrite?: boolean;
  /** Stops the work, which then fails with the signal's reason. */
  signal?: AbortSignal;
}

/** No store takes less in any part but the last. */
export const MIN_PART = 5 * 2 ** 20;
/** Stores take 5 GiB, but a part is one array here, and native hashes take less than 2 GiB. */
export const MAX_PART = 2 ** 31 - 1;

/** Checks a caller's options, and fills in the defaults. */
export function checkTransfer(
  { concurrency = 4, partSize = 2 ** 23, overwrite }: WriteOptions,
): { concurrency: number; partSize: number; overwrite: boolean } {
  return {
    concurrency: checkInteger(concurrency, "concurrency", 1, 1024),
    partSize: Math.min(MAX_PART, checkInteger(partSize, "partSize", MIN_PART, MAX_PART + 1)),
    overwrite: checkFlag(overwrite, "overwrite"),
  };
}

/** `length`, raised to a whole number of `unit`s. */
export function roundUp(length: number, unit: number): number {
  return Math.ceil(length / unit) * unit;
}

/** The part size nearest to `wanted` that is whole `unit`s, and fits `total` bytes in `maxParts`. */
export function choosePartSize(
  wanted: number,
  unit: number,
  total: number,
  maxParts: number,
): number {
  const least = roundUp(Math.max(MIN_PART, Math.ceil(total / maxParts)), unit);
  if (least <= MAX_PART) return Math.max(least, wanted - wanted % unit);
  throw new SealkitError(
    "LIMIT_EXCEEDED",
    `${total} bytes are too many for one object, which has at most ${maxParts} parts of 2 GiB`,
  );
}
