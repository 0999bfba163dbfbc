// The RSA function and its inverse on whole blocks, for the paddings that no runtime applies itself.
import { invert, mod, pow } from "@noble/curves/abstract/modular.js";
import { type Bytes, equalBytes } from "../../internal/bytes.ts";
import { Pacer } from "../../internal/pacer.ts";
import { then } from "../../internal/promises.ts";
import { type PrivateKey, privateMaterial, type PublicKey } from "../key.ts";
import type { Transform } from "../key_type.ts";
import { invalidKey } from "../math/generation.ts";
import { randomBetween, randomBits, toBytes, toInteger } from "../math/integers.ts";
import { pacedPower } from "../math/power.ts";
import { blockSize, numbersOf, type RsaPrivate } from "./keys.ts";

/** Raises a block, which is below the modulus, to the public exponent. */
export type Forward = (block: Bytes) => Bytes;

/** One provider's arithmetic. */
export interface RawRsa {
  forward(key: PublicKey | PrivateKey): Forward;
  /** Its result has not been checked: use {@linkcode checkedInverse}. */
  inverse(key: PrivateKey): Transform;
}

/** `input` to the private exponent. Neither the base nor an exponent is the same twice. */
async function blindedInverse(input: bigint, { n, e, factors }: RsaPrivate): Promise<bigint> {
  const pacer = new Pacer();
  const blind = randomBetween(2n, n - 2n);
  const blinded = input * pow(blind, e, n) % n;
  let result = 0n;
  let product = 1n;
  for (const { prime, exponent, coefficient } of factors) {
    const part = await pacedPower(blinded, exponent + randomBits(64) * (prime - 1n), prime, pacer);
    result += product * mod((part - result) * coefficient, prime);
    product *= prime;
  }
  try {
    return result * invert(blind, n) % n;
  } catch {
    throw invalidKey("the RSA modulus has a small factor");
  }
}

/** The arithmetic in BigInt, which is not constant-time. */
export const bigIntRsa: RawRsa = {
  forward(key: PublicKey | PrivateKey): Forward {
    const { n, e } = numbersOf(key);
    return (block) => toBytes(pow(toInteger(block), e, n), block.length);
  },
  inverse(key: PrivateKey): Transform {
    const numbers = privateMaterial<RsaPrivate>(key);
    return async (block) => toBytes(await blindedInverse(toInteger(block), numbers), block.length);
  },
};

/** The private operation, undone again before release: one faulty result would reveal a prime. */
export function checkedInverse(raw: RawRsa, key: PrivateKey): Transform {
  const forward = raw.forward(key);
  const inverse = raw.inverse(key);
  return (block) =>
    then(inverse(block), (result) => {
      if (equalBytes(forward(result), block)) return result;
      throw invalidKey("the RSA private operation gave a wrong result; checkKey may tell why");
    });
}

/** A test of whether bytes are a block for this key: as long as the modulus, and below it. */
export function blockTest(key: PublicKey | PrivateKey): (bytes: Uint8Array) => boolean {
  const modulus = toBytes(numbersOf(key).n, blockSize(key));
  return (bytes) => {
    if (bytes.length !== modulus.length) return false;
    let i = 0;
    while (i < bytes.length && bytes[i] === modulus[i]) i++;
    return bytes[i] < modulus[i];
  };
}
