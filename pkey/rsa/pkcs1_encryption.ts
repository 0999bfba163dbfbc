// RSAES-PKCS1-v1_5 encoding (RFC 8017, section 7.2): 00 02 | 8 or more non-zero bytes | 00 | message
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { type Bytes, concatBytes, randomBytes, utf8, viewOf, wipe } from "../../internal/bytes.ts";
import { maskBelow, maskEqual, select } from "./masks.ts";

/** The bytes of a block that are not message, at the least. */
export const PKCS1_OVERHEAD = 11;

/** What a block holds. `good` and `marked` are masks, so that callers need not branch on them. */
export interface Pkcs1Block {
  readonly good: number;
  /** Whether it is good and its padding ends in the eight 03 bytes of SSLv23. */
  readonly marked: number;
  readonly start: number;
}

/** A block of `size` bytes around `message`, which must fit. `marked` makes it SSLv23's. */
export function encodePkcs1(message: Uint8Array, size: number, marked: boolean): Bytes {
  const block = randomBytes(size);
  const separator = size - message.length - 1;
  for (let i = 2; i < separator; i++) {
    while (block[i] === 0) block[i] = randomBytes(1)[0];
  }
  if (marked) block.fill(3, separator - 8, separator);
  block.set([0, 2]);
  block[separator] = 0;
  block.set(message, separator + 1);
  return block;
}

/** Finds the message, by the same steps whatever the block holds. */
export function parsePkcs1(block: Bytes): Pkcs1Block {
  let found = 0;
  let start = 0;
  let threes = 0;
  for (let i = 2; i < block.length; i++) {
    const isZero = maskEqual(block[i], 0);
    start = select(isZero & ~found, i + 1, start);
    found |= isZero;
    threes = select(found, threes, (threes + 1) & maskEqual(block[i], 3));
  }
  const good = maskEqual(block[0], 0) & maskEqual(block[1], 2) & ~maskBelow(start, PKCS1_OVERHEAD);
  return { good, marked: good & ~maskBelow(threes, 8), start };
}

function expand(key: Uint8Array, label: string, length: number): Bytes {
  const input = concatBytes(new Uint8Array(2), utf8(label), new Uint8Array(2));
  const view = viewOf(input);
  view.setUint16(input.length - 2, length * 8);
  const keyed = hmac.create(sha256, key);
  const output = new Uint8Array(length + 32);
  for (let i = 0; i * 32 < length; i++) {
    view.setUint16(0, i);
    output.set(keyed.clone().update(input).digest(), i * 32);
  }
  keyed.destroy();
  return output.subarray(0, length);
}

/**
 * The message of a good block, or else a stand-in that only the key's holder can compute from the
 * ciphertext: OpenSSL 3.2's implicit rejection, which leaves Bleichenbacher's attack no error to
 * observe. `secret` is the SHA-256 of the private exponent, padded to the size of the modulus.
 */
export function messageOrStandIn(
  block: Bytes,
  parsed: Pkcs1Block,
  ciphertext: Bytes,
  secret: Uint8Array,
): Bytes {
  const size = block.length;
  const key = hmac(sha256, secret, ciphertext);
  const result = expand(key, "message", size);
  const lengths = expand(key, "length", 256);
  const bound = size - PKCS1_OVERHEAD + 1;
  const lengthMask = -1 >>> Math.clz32(bound);
  let length = 0;
  for (let i = 0; i < lengths.length; i += 2) {
    const candidate = (lengths[i] << 8 | lengths[i + 1]) & lengthMask;
    length = select(maskBelow(candidate, bound), candidate, length);
  }
  for (let i = 0; i < size; i++) result[i] = select(parsed.good, block[i], result[i]);
  const message = result.slice(select(parsed.good, parsed.start, size - length));
  wipe(key, result, lengths);
  return message;
}
