// Whether a number is prime: trial division, Miller-Rabin and a Lucas test, as FIPS 186-4 combines
// them in appendix C.3. With 2 as the first base this includes the Baillie-PSW test, which no known
// composite passes, so the same few rounds serve for numbers that somebody else chose.
import { mod } from "@noble/curves/abstract/modular.js";
import { bitLen } from "@noble/curves/utils.js";
import type { Pacer } from "../../internal/pacer.ts";
import type { Task } from "../key_type.ts";
import { randomBetween } from "./integers.ts";
import { power } from "./power.ts";
import { smallFactor, TRIAL_LIMIT } from "./sieve.ts";

/** The Jacobi symbol of `a` over the odd `n`. For a prime `n`, it is 1 if `a` is a square. */
export function jacobi(a: bigint, n: bigint): number {
  let sign = 1;
  for (a = mod(a, n); a !== 0n; [a, n] = [n % a, a]) {
    const low = Number(n & 7n);
    for (; (a & 1n) === 0n; a >>= 1n) if (low === 3 || low === 5) sign = -sign;
    if ((low & 3) === 3 && (a & 3n) === 3n) sign = -sign;
  }
  return n === 1n ? sign : 0;
}

/** `n` as an odd number, and how many times it has to be doubled. */
export function splitTwos(n: bigint): [odd: bigint, twos: number] {
  const twos = bitLen(n & -n) - 1;
  return [n >> BigInt(twos), twos];
}

/** Whether `n` is a perfect square. */
export function isSquare(n: bigint): boolean {
  let root = 1n << BigInt(Math.ceil(bitLen(n) / 2));
  while (root * root > n) root = (root + n / root) >> 1n;
  return root * root === n;
}

/** One round of Miller-Rabin on the odd `n`. False proves it composite. */
export async function passesMillerRabin(n: bigint, base: bigint, task: Task): Promise<boolean> {
  const [odd, twos] = splitTwos(n - 1n);
  let x = await power(base, odd, n, task);
  if (x === 1n) return true;
  for (let i = 1; i < twos && x !== n - 1n; i++) {
    x = x * x % n;
    if (task.pacer.due) await task.pacer.pause();
  }
  return x === n - 1n;
}

/** The strong Lucas test with Selfridge's parameters, on an odd `n` without a small factor. */
export async function passesLucas(n: bigint, pacer: Pacer): Promise<boolean> {
  // For a square, no discriminant would ever be found.
  if (isSquare(n)) return false;
  let discriminant = 5n;
  while (jacobi(discriminant, n) !== -1) {
    discriminant = (discriminant > 0n ? -2n : 2n) - discriminant;
  }
  const q = (1n - discriminant) / 4n;
  const half = (x: bigint): bigint => (x & 1n ? x + n : x) >> 1n;
  const [odd, twos] = splitTwos(n + 1n);
  // U(k), V(k) and q^k, while k takes on the bits of `odd`. Signs do not matter to a test for zero.
  let [u, v, qk] = [0n, 2n, 1n];
  for (const bit of odd.toString(2)) {
    [u, v, qk] = [u * v % n, (v * v - 2n * qk) % n, qk * qk % n];
    if (bit === "1") [u, v, qk] = [half(u + v) % n, half(discriminant * u + v) % n, qk * q % n];
    if (pacer.due) await pacer.pause();
  }
  if (u === 0n) return true;
  for (let i = 1; i < twos && v !== 0n; i++) {
    [v, qk] = [(v * v - 2n * qk) % n, qk * qk % n];
    if (pacer.due) await pacer.pause();
  }
  return v === 0n;
}

/** Rounds with random bases: no fewer than tables C.1 and C.2 of FIPS 186-4 ask for. */
function randomRounds(bits: number): number {
  return bits >= 1024 ? 5 : bits >= 512 ? 7 : 27;
}

/** Whether `n` is prime. Each round that it passes is reported as the `test` phase. */
export async function isPrime(n: bigint, task: Task): Promise<boolean> {
  if (n < 2n) return false;
  const factor = smallFactor(n);
  if (factor !== undefined) return n === BigInt(factor);
  if (n < TRIAL_LIMIT ** 2) return true;
  for (let round = 0; round <= randomRounds(bitLen(n)); round++) {
    const base = round === 0 ? 2n : randomBetween(3n, n - 2n);
    if (!await passesMillerRabin(n, base, task)) return false;
    task.report("test", round);
  }
  return passesLucas(n, task.pacer);
}
