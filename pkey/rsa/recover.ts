// Completes a private key that comes as n, e and d alone, which RFC 7518 allows and most runtimes refuse.
import { Pacer } from "../../internal/pacer.ts";
import { invalidKey } from "../math/generation.ts";
import { gcd, randomBetween } from "../math/integers.ts";
import { pacedPower } from "../math/power.ts";
import { splitTwos } from "../math/primality.ts";
import { factorsOf, type RsaPrivate, type RsaPublic } from "./keys.ts";

/** Each try finds a factor of a sound key at least every other time. */
const TRIES = 64;

/** A proper factor of n, from a square root of 1 other than 1 and -1 (SP 800-56B, appendix C.1). */
async function findFactor({ n, e }: RsaPublic, d: bigint): Promise<bigint | undefined> {
  const pacer = new Pacer();
  const [odd, twos] = splitTwos(d * e - 1n);
  for (let i = 0; i < TRIES; i++) {
    let root = 1n;
    let square = await pacedPower(randomBetween(2n, n - 2n), odd, n, pacer);
    for (let j = 0; j < twos && square !== 1n; j++) {
      [root, square] = [square, square * square % n];
      if (pacer.due) await pacer.pause();
    }
    if (square !== 1n) return undefined;
    if (root !== 1n && root !== n - 1n) return gcd(root - 1n, n);
  }
  return undefined;
}

/** The whole key. `p` saves the search, where the primes came without the other CRT members. */
export async function recoverKey(numbers: RsaPublic, d: bigint, p?: bigint): Promise<RsaPrivate> {
  const { n, e } = numbers;
  const given = p !== undefined;
  if (!given && d > 0n && d < n) p = await findFactor(numbers, d);
  if (p === undefined || p < 3n || p >= n || n % p !== 0n || gcd(p, n / p) !== 1n) {
    throw invalidKey("the RSA key's private members do not belong to its modulus");
  }
  // The search ends at either prime. Ordering them gives the same key every time.
  const primes = given || p * p > n ? [n / p, p] : [p, n / p];
  if (primes.some((prime) => d * e % (prime - 1n) !== 1n)) {
    throw invalidKey("the RSA private exponent is wrong, or the key has more than two primes");
  }
  return { ...numbers, d, factors: factorsOf(primes, d) };
}
