// Modular exponentiation that lets timers run. BigInt arithmetic is not constant-time.
import { invert, pow } from "@noble/curves/abstract/modular.js";
import { bitLen } from "@noble/curves/utils.js";
import { Pacer } from "../../internal/pacer.ts";
import { runtime } from "../../internal/runtime.ts";
import type { Task } from "../key_type.ts";
import { randomBits, toBytes, toInteger } from "./integers.ts";
import { hasNativePower, nativePowers } from "./native_power.ts";

/** The work, as exponent bits times the square of modulus bits, that may be done in one piece. */
const ONE_PIECE = 2048 ** 3;
const ONE_NATIVE_PIECE = 4096 ** 3;

function cost(exponent: bigint, modulus: bigint): number {
  return bitLen(exponent) * bitLen(modulus) ** 2;
}

/** `base` to the `exponent`, modulo `modulus`, in BigInt. */
export async function pacedPower(
  base: bigint,
  exponent: bigint,
  modulus: bigint,
  pacer: Pacer = new Pacer(),
): Promise<bigint> {
  if (pacer.due) await pacer.pause();
  if (cost(exponent, modulus) <= ONE_PIECE) return pow(base % modulus, exponent, modulus);
  // noble's pow cannot be interrupted, and takes seconds for the largest keys.
  const table = [1n];
  for (let i = 1; i < 16; i++) table.push(table[i - 1] * base % modulus);
  let result = 1n;
  for (const digit of exponent.toString(16)) {
    for (let i = 0; i < 4; i++) result = result * result % modulus;
    result = result * table[parseInt(digit, 16)] % modulus;
    if (pacer.due) await pacer.pause();
  }
  return result;
}

/** Like {@linkcode pacedPower}, but native where that is faster. For searches and checks. */
export async function power(
  base: bigint,
  exponent: bigint,
  modulus: bigint,
  { pacer, provider }: Pick<Task, "pacer" | "provider">,
): Promise<bigint> {
  // The BigInt of Deno and of Bun is as fast as their native code.
  const native = runtime() === "node" && provider !== "noble" && bitLen(modulus) >= 1024 &&
    cost(exponent, modulus) <= ONE_NATIVE_PIECE && await hasNativePower();
  if (native) {
    if (pacer.due) await pacer.pause();
    try {
      return toInteger(nativePowers(modulus)(base % modulus)(toBytes(exponent)));
    } catch {
      // The runtime refuses these numbers, and BigInt takes any.
    }
  }
  return pacedPower(base, exponent, modulus, pacer);
}

/**
 * `base`, which has an inverse, to a secret `exponent`. The exponent is split into the difference
 * of two fresh random ones, so that the time of neither exponentiation follows its bits.
 */
export async function blindedPower(
  base: bigint,
  exponent: bigint,
  modulus: bigint,
  pacer: Pacer = new Pacer(),
): Promise<bigint> {
  const mask = randomBits(64 * Math.ceil(bitLen(exponent) / 64) + 64);
  const masked = await pacedPower(base, exponent + mask, modulus, pacer);
  return masked * await pacedPower(invert(base, modulus), mask, modulus, pacer) % modulus;
}
