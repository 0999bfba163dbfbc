// RSAES-OAEP encoding (RFC 8017, section 7.1): 00 | masked seed | masked (label hash | 00.. | 01 | message)
import { type Bytes, randomBytes } from "../../internal/bytes.ts";
import type { Digest } from "../../internal/digests.ts";
import { maskEqual, select } from "./masks.ts";
import { applyMask } from "./mgf1.ts";

export interface Oaep {
  readonly digest: Digest;
  readonly mgf1Digest: Digest;
  readonly label: Bytes;
}

/** The bytes of a block that are not message. */
export function oaepOverhead({ digest }: Oaep): number {
  return 2 * digest.hash.outputLen + 2;
}

/** A block of `size` bytes around `message`, which must fit. */
export function encodeOaep(message: Uint8Array, size: number, oaep: Oaep): Bytes {
  const { hash } = oaep.digest;
  const block = new Uint8Array(size);
  const seed = block.subarray(1, 1 + hash.outputLen);
  const body = block.subarray(1 + hash.outputLen);
  seed.set(randomBytes(seed.length));
  body.set(hash(oaep.label));
  block[size - message.length - 1] = 1;
  block.set(message, size - message.length);
  applyMask(body, seed, oaep.mgf1Digest);
  applyMask(seed, body, oaep.mgf1Digest);
  return block;
}

/**
 * The message in `block`, which is unmasked in place. Every fault takes the same path, because
 * telling them apart lets a sender decrypt other messages (Manger, 2001).
 */
export function decodeOaep(block: Bytes, oaep: Oaep): Bytes | undefined {
  const expected = oaep.digest.hash(oaep.label);
  const seed = block.subarray(1, 1 + expected.length);
  const body = block.subarray(1 + expected.length);
  applyMask(seed, body, oaep.mgf1Digest);
  applyMask(body, seed, oaep.mgf1Digest);
  let good = maskEqual(block[0], 0);
  for (let i = 0; i < expected.length; i++) good &= maskEqual(body[i], expected[i]);
  let found = 0;
  let start = 0;
  for (let i = expected.length; i < body.length; i++) {
    const isOne = maskEqual(body[i], 1);
    start = select(isOne & ~found, i + 1, start);
    found |= isOne;
    good &= found | maskEqual(body[i], 0);
  }
  return good & found ? body.slice(start) : undefined;
}
