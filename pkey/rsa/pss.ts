// EMSA-PSS encoding (RFC 8017, section 9.1): masked (00.. | 01 | salt) | hash | BC
import { type Bytes, concatBytes, equalBytes, randomBytes } from "../../internal/bytes.ts";
import type { Digest } from "../../internal/digests.ts";
import { applyMask } from "./mgf1.ts";

export interface Pss {
  readonly digest: Digest;
  readonly mgf1Digest: Digest;
  /** In bytes. When verifying, `undefined` accepts any. */
  readonly saltLength: number | undefined;
}

/** The longest salt for a modulus of `bits`. It is negative if even the digest does not fit. */
export function maxSaltLength(bits: number, digest: Digest): number {
  return Math.ceil((bits - 1) / 8) - digest.hash.outputLen - 2;
}

/** The parts of a block. The encoding has one bit less than the modulus, so it may skip a byte. */
function partsOf(block: Bytes, bits: number, digest: Digest): [Bytes, Bytes, number] {
  const skipped = bits % 8 === 1 ? 1 : 0;
  const hashAt = block.length - digest.hash.outputLen - 1;
  const firstByteMask = 0xff >> (8 * (block.length - skipped) - (bits - 1));
  return [block.subarray(skipped, hashAt), block.subarray(hashAt, -1), firstByteMask];
}

function saltedHash(hashed: Uint8Array, salt: Uint8Array, { hash }: Digest): Uint8Array {
  return hash(concatBytes(new Uint8Array(8), hashed, salt));
}

/** The block that signs `hashed` under a modulus of `bits`. The salt must fit. */
export function encodePss(hashed: Uint8Array, bits: number, pss: Pss): Bytes {
  const block = new Uint8Array(Math.ceil(bits / 8));
  const [body, hash, firstByteMask] = partsOf(block, bits, pss.digest);
  const salt = randomBytes(pss.saltLength ?? maxSaltLength(bits, pss.digest));
  body[body.length - salt.length - 1] = 1;
  body.set(salt, body.length - salt.length);
  hash.set(saltedHash(hashed, salt, pss.digest));
  applyMask(body, hash, pss.mgf1Digest);
  body[0] &= firstByteMask;
  block[block.length - 1] = 0xbc;
  return block;
}

/** The salt of a well-formed `block`, which is unmasked in place. */
export function pssSalt(block: Bytes, bits: number, pss: Pss): Bytes | undefined {
  const [body, hash, firstByteMask] = partsOf(block, bits, pss.digest);
  if (block.at(-1) !== 0xbc || body[0] > firstByteMask) return undefined;
  if (bits % 8 === 1 && block[0] !== 0) return undefined;
  applyMask(body, hash, pss.mgf1Digest);
  body[0] &= firstByteMask;
  const marker = body.findIndex((byte) => byte !== 0);
  return body[marker] === 1 ? body.subarray(marker + 1) : undefined;
}

/** Whether `block` signs `hashed`. */
export function matchesPss(block: Bytes, hashed: Uint8Array, bits: number, pss: Pss): boolean {
  const salt = pssSalt(block, bits, pss);
  if (!salt || salt.length !== (pss.saltLength ?? salt.length)) return false;
  return equalBytes(partsOf(block, bits, pss.digest)[1], saltedHash(hashed, salt, pss.digest));
}
