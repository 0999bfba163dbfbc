// Non-negative integers: their bytes, and drawing them at random.
import { bitLen, bytesToNumberBE, numberToBytesBE } from "@noble/curves/utils.js";
import { type Bytes, randomBytes } from "../../internal/bytes.ts";

/** How many bytes `value` takes. */
export function byteLength(value: bigint): number {
  return Math.ceil(bitLen(value) / 8);
}

/** The integer that big-endian `bytes` stand for. */
export function toInteger(bytes: Uint8Array): bigint {
  return bytesToNumberBE(bytes);
}

/** `value` in big-endian order, in `length` bytes or as few as it takes. */
export function toBytes(value: bigint, length: number = byteLength(value) || 1): Bytes {
  return numberToBytesBE(value, length);
}

/** A copy of `bytes` with zeros in front, `length` bytes in all. */
export function padStart(bytes: Uint8Array, length: number): Bytes {
  const padded = new Uint8Array(length);
  padded.set(bytes, length - bytes.length);
  return padded;
}

/** 2 to the power of `bits`. */
export function twoTo(bits: number): bigint {
  return 1n << BigInt(bits);
}

/** The greatest common divisor. */
export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}

/** A uniform integer below 2 to the power of `bits`. */
export function randomBits(bits: number): bigint {
  return BigInt.asUintN(bits, toInteger(randomBytes(Math.ceil(bits / 8))));
}

/** An integer from `min` to `max`. The 128 spare bits make the reduction's bias negligible. */
export function randomBetween(min: bigint, max: bigint): bigint {
  return min + randomBits(bitLen(max) + 128) % (max - min + 1n);
}
