// How an object that is written in one go is cut into parts, and its header padded to fit them.
import { TAG_LENGTH } from "../aead/primitive.ts";
import { MAX_HEADER, MAX_SLOTS } from "../stream/sealed/header.ts";
import { choosePartSize, roundUp } from "./store/options.ts";

/** What the cut depends on. */
export interface Shape {
  chunkSize: number;
  /** The bytes of the chunks, if that is known. */
  payload: number | undefined;
  recipients: number;
}

/** The most slots that padding can take. */
const PAD_SLOTS = MAX_HEADER / 2 ** 16;

/**
 * The size of the parts, and the header's length. An object of one part needs no padding. Nor does
 * one get it whose header has no room for it: its parts are still equal, but chunks lie across them.
 */
export function cutFor(
  { chunkSize, payload, recipients }: Shape,
  wanted: number,
  maxParts: number,
): { partSize: number; padTo(length: number): number } {
  const cell = chunkSize + TAG_LENGTH;
  const unit = cell > MAX_HEADER ? 1 : cell;
  const partSize = choosePartSize(wanted, unit, payload ? payload + MAX_HEADER : 0, maxParts);
  function padTo(length: number): number {
    const fits = payload !== undefined && length + payload <= partSize;
    const full = recipients + PAD_SLOTS > MAX_SLOTS || length + unit + 16 > MAX_HEADER;
    return fits || full ? length : roundUp(length, unit);
  }
  return { partSize, padTo };
}
