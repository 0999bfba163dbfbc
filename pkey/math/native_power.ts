// Modular exponentiation by node:crypto's Diffie-Hellman, the one call with which Deno, Bun and Node
// all raise any base to a secret exponent.
//
// Its constructor tests the modulus for primality, which holds the event loop for seconds with a
// large prime. So it is given three times the modulus, which fails that test at once, and the result
// is reduced afterwards.
import { pow } from "@noble/curves/abstract/modular.js";
import type { Bytes } from "../../internal/bytes.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { byteLength, padStart, toBytes, toInteger, twoTo } from "./integers.ts";

/** Raises one base to a big-endian exponent. The result is as long as the modulus. */
export type NativePower = (exponent: Uint8Array) => Bytes;

/** Subtracts `modulus` from `value` unless it is the greater, without a branch on either. */
function reduceOnce(value: Bytes, modulus: Bytes): void {
  let borrow = 0;
  for (let i = value.length - 1; i >= 0; i--) borrow = (value[i] - modulus[i] + borrow) >> 8;
  const mask = ~borrow;
  borrow = 0;
  for (let i = value.length - 1; i >= 0; i--) {
    const difference = value[i] - (modulus[i] & mask) + borrow;
    value[i] = difference;
    borrow = difference >> 8;
  }
}

/**
 * Powers of non-zero bases modulo `modulus`, which is odd. Call {@linkcode hasNativePower} first.
 * It throws, here or later, for a size that the runtime refuses.
 */
export function nativePowers(modulus: bigint): (base: bigint) => NativePower {
  if (modulus % 3n === 0n) throw new RangeError("the modulus is a multiple of 3");
  const size = byteLength(modulus);
  const wide = toBytes(modulus, size + 1);
  const engine = nodeCrypto().createDiffieHellman(toBytes(3n * modulus), 2);
  return (base) => {
    // Powers of a multiple of 3 are never 1 or -1, which runtimes refuse as a shared secret.
    while (base % 3n !== 0n) base += modulus;
    const peer = toBytes(base);
    return (exponent) => {
      engine.setPrivateKey(exponent);
      const native = engine.computeSecret(peer);
      const value = padStart(native, size + 1);
      reduceOnce(value, wide);
      reduceOnce(value, wide);
      const result = value.slice(1);
      native.fill(0);
      value.fill(0);
      return result;
    };
  };
}

/** Whether {@linkcode nativePowers} works on this runtime. */
export function hasNativePower(): boolean | Promise<boolean> {
  return passesSelfTest("node modular power", () => {
    const modulus = twoTo(1024) - 105n;
    const powersOf = nativePowers(modulus);
    const cases = [[2n, 9n], [modulus - 1n, 2n], [modulus / 5n, twoTo(64) + 1n]];
    return cases.every(([base, exponent]) =>
      toInteger(powersOf(base)(toBytes(exponent))) === pow(base, exponent, modulus)
    );
  });
}
