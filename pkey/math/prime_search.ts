// Searches for random primes, reported in OpenSSL's phases.
import { invert } from "@noble/curves/abstract/modular.js";
import type { Task } from "../key_type.ts";
import { randomBetween, twoTo } from "./integers.ts";
import { isPrime, passesMillerRabin } from "./primality.ts";
import { oddPrimesBelow, smallFactor } from "./sieve.ts";

/** Whether candidate number `count` is prime. One with a small factor is not worth a report. */
export async function tryCandidate(candidate: bigint, count: number, task: Task): Promise<boolean> {
  if (task.pacer.due) await task.pacer.pause();
  if (smallFactor(candidate) !== undefined) return false;
  task.report("candidate", count);
  return isPrime(candidate, task);
}

/** The first prime among the large numbers that `draw` gives. It may pass with `undefined`. */
export async function findPrime(draw: () => bigint | undefined, task: Task): Promise<bigint> {
  for (let count = 0;; count++) {
    const candidate = draw();
    if (candidate !== undefined && await tryCandidate(candidate, count, task)) return candidate;
  }
}

/** How many steps are sieved at once, and by the primes below what. */
const WINDOW = 2 ** 18;
const SIEVE_LIMIT = 2 ** 20;

/** Marks each i for which p = start + i * step, or else (p - 1) / 2, is a multiple of a prime. */
async function sieveSafe(
  start: bigint,
  step: bigint,
  primes: readonly number[],
  { pacer }: Task,
): Promise<Uint8Array> {
  const ruledOut = new Uint8Array(WINDOW);
  for (const prime of primes) {
    const divisor = BigInt(prime);
    if (step % divisor === 0n) continue;
    const inverse = Number(invert(step, divisor));
    const remainder = Number(start % divisor);
    for (const bad of [0, 1]) {
      const first = (prime + bad - remainder) * inverse % prime;
      for (let i = first; i < WINDOW; i += prime) ruledOut[i] = 1;
    }
    if (pacer.due) await pacer.pause();
  }
  return ruledOut;
}

/** A prime p of `bits` that is `remainder` modulo `step`, and for which (p - 1) / 2 is prime. */
export async function findSafePrime(
  bits: number,
  step: bigint,
  remainder: bigint,
  task: Task,
): Promise<bigint> {
  const primes = oddPrimesBelow(SIEVE_LIMIT);
  for (let count = 0;;) {
    const drawn = randomBetween(twoTo(bits - 1) + step, twoTo(bits) - step * BigInt(WINDOW + 1));
    const start = drawn - drawn % step + remainder;
    const ruledOut = await sieveSafe(start, step, primes, task);
    for (let i = ruledOut.indexOf(0); i >= 0; i = ruledOut.indexOf(0, i + 1)) {
      const p = start + BigInt(i) * step;
      task.report("candidate", count++);
      // One round on each half comes first, since a prime's partner is rarely prime too.
      if (!await passesMillerRabin(p, 2n, task)) continue;
      if (await isPrime(p >> 1n, task) && await isPrime(p, task)) {
        task.report("prime", count - 1);
        return p;
      }
    }
  }
}
