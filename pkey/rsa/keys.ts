// The material of RSA and RSA-PSS keys, and the only ways to make them.
import { invert } from "@noble/curves/abstract/modular.js";
import { bitLen } from "@noble/curves/utils.js";
import type { Digest } from "../../internal/digests.ts";
import { SealkitError } from "../../internal/errors.ts";
import {
  cached,
  createPrivateKey,
  createPublicKey,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  stateOf,
} from "../key.ts";
import type { KeyType } from "../key_type.ts";
import { invalidKey } from "../math/generation.ts";

/** OpenSSL's bounds. Beside a modulus of over 3072 bits, the public exponent has at most 64. */
export const MIN_BITS = 512;
export const MAX_BITS = 16384;
export const MAX_PRIMES = 5;

/** What an RSA-PSS key allows (RFC 4055, section 3.1). */
export interface Restrictions {
  readonly digest: Digest;
  readonly mgf1Digest: Digest;
  readonly minSaltLength: number;
}

export interface RsaPublic {
  readonly n: bigint;
  readonly e: bigint;
  readonly restrictions?: Restrictions;
}

/** A prime, d modulo one less than it, and the inverse of the product of the primes before it. */
export interface Factor {
  readonly prime: bigint;
  readonly exponent: bigint;
  readonly coefficient: bigint;
}

export interface RsaPrivate extends RsaPublic {
  readonly d: bigint;
  /** q, p and any others: in this order, PKCS#1's coefficients all follow the one rule. */
  readonly factors: readonly Factor[];
}

export type RsaKeyType = KeyType<RsaPrivate, RsaPublic>;

/** The longest public exponent for a modulus of `bits`, which bounds the cost of verifying. */
export function maxExponentBits(bits: number): number {
  return bits > 3072 ? 64 : bits;
}

/** A public key. Numbers with which no operation is safe are refused here, the rest by checks. */
export function rsaPublicKey(type: KeyType, { n, e, restrictions }: RsaPublic): PublicKey {
  const bits = bitLen(n);
  if (bits < MIN_BITS) {
    throw invalidKey(`the RSA modulus has ${bits} bits, not ${MIN_BITS} or more`);
  }
  if (n % 2n === 0n) throw invalidKey("the RSA modulus is even");
  if (e < 3n || e >= n || e % 2n === 0n) {
    throw invalidKey("the RSA public exponent must be odd, 3 or more, and below the modulus");
  }
  if (bitLen(e) > maxExponentBits(bits)) {
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `the public exponent of a ${bits}-bit RSA key may have at most ${maxExponentBits(bits)} bits`,
    );
  }
  const limits = restrictions && {
    digest: restrictions.digest.name,
    mgf1Digest: restrictions.mgf1Digest.name,
    minSaltLength: restrictions.minSaltLength,
  };
  return createPublicKey(type, { n, e, restrictions }, { bits, publicExponent: e, ...limits });
}

/** A private key. Its members are compared with each other by a check, or on first use. */
export function rsaPrivateKey(type: KeyType, material: RsaPrivate): PrivateKey {
  if (material.factors.length > MAX_PRIMES) {
    throw new SealkitError("LIMIT_EXCEEDED", `an RSA key may have at most ${MAX_PRIMES} primes`);
  }
  return createPrivateKey(type, material, rsaPublicKey(type, material));
}

/** The CRT members that follow from `d` and distinct `primes`, which are q, p and any others. */
export function factorsOf(primes: readonly bigint[], d: bigint): Factor[] {
  let product = 1n;
  return primes.map((prime) => {
    const coefficient = invert(product, prime);
    product *= prime;
    return { prime, exponent: d % (prime - 1n), coefficient };
  });
}

/** Throws unless the members of a private key agree. Whether its primes are prime is not tested. */
export function checkMembers({ n, e, d, factors }: RsaPrivate): void {
  const primes = factors.map(({ prime }) => prime);
  if (primes.some((prime) => prime < 3n) || primes.reduce((a, b) => a * b) !== n) {
    throw invalidKey("the RSA modulus is not the product of the key's primes");
  }
  let product = 1n;
  for (const { prime, exponent, coefficient } of factors) {
    if (d >= n || d * e % (prime - 1n) !== 1n) {
      throw invalidKey("the RSA private exponent is not the inverse of the public exponent");
    }
    if (exponent !== d % (prime - 1n)) throw invalidKey("a CRT exponent of the RSA key is wrong");
    if (coefficient >= prime || coefficient * product % prime !== 1n) {
      throw invalidKey("a CRT coefficient of the RSA key is wrong");
    }
    product *= prime;
  }
}

/** Refuses a damaged key before any provider sees it, since each treats one in its own way. */
export function checkUsable(key: PrivateKey): void {
  if (key.extractable) cached(key, "members agree", () => checkMembers(privateMaterial(key)));
}

/** The numbers of a public key, or of a private one, which holds them too. */
export function numbersOf(key: PublicKey | PrivateKey): RsaPublic {
  const material = stateOf(key).material as RsaPublic | undefined;
  return material ?? privateMaterial(key as PrivateKey);
}

/** The length in bytes of the key's signatures and ciphertexts. */
export function blockSize(key: PublicKey | PrivateKey): number {
  return Math.ceil(key.details.bits / 8);
}
