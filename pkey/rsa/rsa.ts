// The key types RSA and RSA-PSS.
import { bitLen } from "@noble/curves/utils.js";
import { createHeldKey, type PrivateKey, type PublicKey } from "../key.ts";
import type { Generator, Task } from "../key_type.ts";
import { invalidKey, STRONG_BITS } from "../math/generation.ts";
import { gcd, toInteger } from "../math/integers.ts";
import { power } from "../math/power.ts";
import { isPrime } from "../math/primality.ts";
import { smallFactor } from "../math/sieve.ts";
import { generationControls } from "./controls.ts";
import { rsaDecrypt, rsaEncrypt } from "./encryption.ts";
import { generateRsa } from "./generate.ts";
import {
  checkMembers,
  type RsaKeyType,
  type RsaPrivate,
  rsaPrivateKey,
  type RsaPublic,
} from "./keys.ts";
import { matchesHeldKey } from "./self_test.ts";
import { checkMinSaltLength } from "./signature_scheme.ts";
import { rsaSign, rsaVerify, rsaVerifyRecover } from "./signatures.ts";

/** The partial validation of SP 800-89, section 5.3.3. Import has checked the sizes. */
async function checkPublic({ n, restrictions }: RsaPublic, task: Task): Promise<void> {
  if (restrictions) checkMinSaltLength(bitLen(n), restrictions.digest, restrictions.minSaltLength);
  if (smallFactor(n) !== undefined) throw invalidKey("the RSA modulus has a small factor");
  // If n is a power of the prime p, then p divides 2^n - 2.
  if (gcd(await power(2n, n, n, task) + n - 2n, n) !== 1n) {
    throw invalidKey("the RSA modulus is a prime, a power of one, or otherwise easy to factor");
  }
}

async function checkPrivate(secret: RsaPrivate, _: RsaPublic, task: Task): Promise<void> {
  checkMembers(secret);
  for (const { prime } of secret.factors) {
    if (!await isPrime(prime, task)) throw invalidKey("a factor of the RSA modulus is not prime");
  }
}

async function holdCryptoKey(
  type: RsaKeyType,
  cryptoKey: CryptoKey,
  publicKey?: PublicKey,
): Promise<PrivateKey> {
  const { modulusLength: bits, publicExponent } = cryptoKey.algorithm as RsaKeyAlgorithm;
  const details = { bits, publicExponent: toInteger(new Uint8Array(publicExponent)) };
  const key = createHeldKey(type, cryptoKey, { details, publicKey });
  // Whatever was encrypted to another public key could never be decrypted.
  if (!publicKey || publicKey.details.bits === bits && await matchesHeldKey(key, cryptoKey)) {
    return key;
  }
  throw invalidKey("the public key does not belong to the private key");
}

function defineRsa(name: "RSA" | "RSA-PSS"): RsaKeyType {
  const pssOnly = name === "RSA-PSS";
  const restrictions = pssOnly ? ["digest", "mgf1Digest", "minSaltLength"] : [];
  const keyGenerator: Generator<PrivateKey> = {
    options: ["bits", "publicExponent", "primes", "allowWeakSize", ...restrictions],
    controls: generationControls(pssOnly),
    defaults: { bits: STRONG_BITS, publicExponent: 65537, primes: 2 },
    generate: async (options, task) => rsaPrivateKey(type, await generateRsa(options, task)),
  };
  const type: RsaKeyType = {
    name,
    workload: "rsa",
    keyGenerator,
    // A weak key's like still needs allowWeakSize.
    settingsOf: ({ details }) => details,
    // As in OpenSSL, restrictions do not make it another key.
    equalPublic: (a, b) => a.n === b.n && a.e === b.e,
    checkPublic,
    checkPrivate,
    sign: rsaSign,
    verify: rsaVerify,
    ...!pssOnly && { verifyRecover: rsaVerifyRecover, encrypt: rsaEncrypt, decrypt: rsaDecrypt },
    holdCryptoKey: (cryptoKey, publicKey) => holdCryptoKey(type, cryptoKey, publicKey),
  };
  return type;
}

/** RSA, for signatures and encryption. */
export const rsa: RsaKeyType = /* @__PURE__ */ defineRsa("RSA");

/** RSA for PSS signatures only (RFC 4055). */
export const rsaPss: RsaKeyType = /* @__PURE__ */ defineRsa("RSA-PSS");
