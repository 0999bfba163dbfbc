// RSA key generation: native where nobody watches, and else by FIPS 186-4, appendix B.3.3.
import { invert } from "@noble/curves/abstract/modular.js";
import { bitLen } from "@noble/curves/utils.js";
import { getDigest } from "../../internal/digests.ts";
import { SealkitError } from "../../internal/errors.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { checkInteger } from "../../internal/options.ts";
import { providerOrder } from "../../internal/providers.ts";
import { subtle } from "../../internal/runtime.ts";
import { type Jwk, jwkInteger } from "../encoding/jwk.ts";
import type { Task } from "../key_type.ts";
import { checkSize, refuseWebCrypto } from "../math/generation.ts";
import { gcd, randomBetween, toBytes, twoTo } from "../math/integers.ts";
import { findPrime } from "../math/prime_search.ts";
import {
  checkMembers,
  factorsOf,
  MAX_BITS,
  MAX_PRIMES,
  maxExponentBits,
  MIN_BITS,
  type Restrictions,
  type RsaPrivate,
} from "./keys.ts";
import type { RsaPssKeyOptions } from "./options.ts";
import { maxSaltLength } from "./pss.ts";

/** Native generation cannot be stopped. Past this size it would outlast an abort by seconds. */
const MAX_NATIVE_BITS_WITH_SIGNAL = 3072;

function checkExponent(value: unknown, bits: number): bigint {
  const limit = Math.min(256, maxExponentBits(bits));
  const e = Number.isSafeInteger(value) ? BigInt(value as number) : value;
  if (typeof e === "bigint" && e >= 3n && e % 2n === 1n && bitLen(e) <= limit) return e;
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `publicExponent must be an odd number from 3 to below 2^${limit}`,
  );
}

function checkRestrictions(options: RsaPssKeyOptions, bits: number): Restrictions | undefined {
  if ((options.digest ?? options.mgf1Digest ?? options.minSaltLength) === undefined) return;
  const digest = getDigest(options.digest ?? options.mgf1Digest ?? "SHA256");
  const max = maxSaltLength(bits, digest);
  if (max < 0) {
    throw new SealkitError("INVALID_ARGUMENT", `${bits} bits are too few for ${digest.name}`);
  }
  return {
    digest,
    mgf1Digest: getDigest(options.mgf1Digest ?? digest.name),
    minSaltLength: checkInteger(options.minSaltLength ?? 20, "minSaltLength", 0, max),
  };
}

/** The most primes that leave each too large for the elliptic-curve method, as in OpenSSL. */
function maxPrimes(bits: number): number {
  return bits < 1024 ? 2 : bits < 4096 ? 3 : bits < 8192 ? 4 : MAX_PRIMES;
}

async function search(bits: number, e: bigint, count: number, task: Task): Promise<RsaPrivate> {
  const primes: bigint[] = [];
  // Primes of at least this many 64ths of their greatest value give a modulus of the full size.
  const floor = BigInt(Math.ceil(64 * 0.5 ** (1 / count)));
  for (let i = 0; i < count; i++) {
    const size = Math.floor((bits + count - 1 - i) / count);
    const gap = twoTo(size - 100);
    const draw = (): bigint | undefined => {
      const candidate = randomBetween(floor * twoTo(size - 6), twoTo(size) - 1n) | 1n;
      const near = primes.some((prime) => prime - gap <= candidate && candidate <= prime + gap);
      return near || gcd(candidate - 1n, e) !== 1n ? undefined : candidate;
    };
    primes.push(await findPrime(draw, task));
    task.report("prime", i);
    task.report("done", i);
  }
  const lambda = primes.reduce((lcm, prime) => lcm / gcd(lcm, prime - 1n) * (prime - 1n), 1n);
  const d = invert(e, lambda);
  // A short private exponent falls to Wiener's attack (appendix B.3.1).
  if (bitLen(d) <= bits / 2) return search(bits, e, count, task);
  if (primes[0] > primes[1]) primes.unshift(...primes.splice(1, 1));
  return { n: primes.reduce((a, b) => a * b), e, d, factors: factorsOf(primes, d) };
}

const NATIVE = {
  node: (modulusLength: number, e: bigint): Promise<Jwk> =>
    new Promise<{ export(options: { format: "jwk" }): Jwk }>((resolve, reject) => {
      const options = { modulusLength, publicExponent: Number(e) };
      nodeCrypto().generateKeyPair(
        "rsa",
        options,
        (error, _, key) => error ? reject(error) : resolve(key),
      );
    }).then((key) => key.export({ format: "jwk" })),
  async webcrypto(modulusLength: number, e: bigint): Promise<Jwk> {
    const algorithm = {
      name: "RSA-PSS",
      hash: "SHA-256",
      modulusLength,
      publicExponent: toBytes(e),
    };
    const { privateKey } = await subtle().generateKey(algorithm, true, ["sign"]);
    return subtle().exportKey("jwk", privateKey);
  },
};

async function generateNatively(
  bits: number,
  e: bigint,
  task: Task,
): Promise<RsaPrivate | undefined> {
  // These are the sizes and exponents that runtimes agree on.
  if (bits % 128 !== 0 || (e !== 65537n && e !== 3n)) return undefined;
  for (const provider of providerOrder("rsa", task.provider)) {
    if (provider === "noble") break;
    try {
      const jwk = await NATIVE[provider](bits, e);
      const [n, d, q, p] = (["n", "d", "q", "p"] as const).map((name) => jwkInteger(jwk, name));
      const numbers = { n, e, d, factors: factorsOf([q, p], d) };
      checkMembers(numbers);
      if (bitLen(n) === bits) return numbers;
    } catch {
      // This provider is missing or refuses the size, and the next may take it.
    }
  }
  return undefined;
}

/** The material of a new key. */
export async function generateRsa(options: RsaPssKeyOptions, task: Task): Promise<RsaPrivate> {
  const bits = checkSize(options, MIN_BITS, MAX_BITS);
  const e = checkExponent(options.publicExponent, bits);
  const count = checkInteger(options.primes, `primes, for ${bits} bits,`, 2, maxPrimes(bits));
  const restrictions = checkRestrictions(options, bits);
  const mustStop = task.signal && !task.provider && bits > MAX_NATIVE_BITS_WITH_SIGNAL;
  const native = count === 2 && !task.observed && !mustStop &&
    await generateNatively(bits, e, task);
  if (native) return { ...native, restrictions };
  refuseWebCrypto(task, task.observed ? "a key with onProgress" : "such an RSA key");
  return { ...await search(bits, e, count, task), restrictions };
}
