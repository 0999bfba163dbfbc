// Where the parts of a sealed object begin. A cell is a chunk with its tag; the header is padded to
// whole cells, so every part but the last holds the same number of cells, and no chunk lies in two.
import { TAG_LENGTH } from "../../aead/primitive.ts";
import { SealkitError } from "../../internal/errors.ts";
import { payloadLength } from "../../stream/sealed/chunks.ts";
import { MAX_HEADER } from "../../stream/sealed/header.ts";
import { choosePartSize, roundUp } from "../store/options.ts";

/** All that fixes the parts of a planned upload. It is known before any key is. */
export interface Layout {
  /** Plaintext bytes. */
  readonly size: number;
  readonly chunkSize: number;
  /** Stored bytes in each part but the last. */
  readonly partSize: number;
  readonly headerLength: number;
}

/** What one part holds. */
export interface PartRange {
  /** Its plaintext. */
  offset: number;
  length: number;
  /** Its stored bytes, with the header if it is the first. */
  stored: number;
  last: boolean;
}

/** The least room that a plan leaves for its header. */
const HEADER_ROOM = 2 ** 16;

/** The layout of a planned upload. */
export function planLayout(
  size: number,
  chunkSize: number,
  wanted: number,
  maxParts: number,
): Layout {
  const cell = chunkSize + TAG_LENGTH;
  if (cell > MAX_HEADER) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      "a resumable or shared upload takes chunks of at most 512 KiB, since its header fills one",
    );
  }
  const headerLength = roundUp(HEADER_ROOM, cell);
  const total = headerLength + payloadLength(size, chunkSize);
  return { size, chunkSize, headerLength, partSize: choosePartSize(wanted, cell, total, maxParts) };
}

/** The length of the object. */
export function storedSize({ size, chunkSize, headerLength }: Layout): number {
  return headerLength + payloadLength(size, chunkSize);
}

/** The number of parts. */
export function partCount(layout: Layout): number {
  return Math.ceil(storedSize(layout) / layout.partSize);
}

/** The numbers of all parts, which count from 1. */
export function partNumbers(layout: Layout): number[] {
  return Array.from({ length: partCount(layout) }, (_, i) => i + 1);
}

/** What the part with this number holds. */
export function partRange(layout: Layout, part: number): PartRange {
  const { size, chunkSize, partSize, headerLength } = layout;
  const plaintextBefore = (parts: number): number =>
    Math.max(0, parts * partSize - headerLength) / (chunkSize + TAG_LENGTH) * chunkSize;
  const offset = plaintextBefore(part - 1);
  return {
    offset,
    length: Math.min(size, plaintextBefore(part)) - offset,
    stored: Math.min(partSize, storedSize(layout) - (part - 1) * partSize),
    last: part === partCount(layout),
  };
}
