// MLKEM768-X25519, also called X-Wing: the post-quantum hybrid KEM of HPKE and age. A private key
// is a 32-byte seed; a public key is ML-KEM's followed by X25519's.
import { ml_kem768_x25519 as kem } from "@noble/post-quantum/hybrid.js";
import { type Bytes, randomBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { type PrivateKey, privateMaterial, type PublicKey, publicMaterial } from "./key.ts";
import type { RawKeyType } from "./key_type.ts";
import { generateWith } from "./native.ts";
import { rawKeyType } from "./raw_key.ts";

/** The length of an encapsulation. */
export const HYBRID_CIPHERTEXT_LENGTH = 1120;

/** A fresh secret, and the ciphertext from which the private key gets it back. */
export interface Encapsulation {
  readonly sharedSecret: Bytes;
  readonly ciphertext: Bytes;
}

function encapsulateTo(publicKey: Bytes, randomness: Uint8Array): Encapsulation {
  try {
    const { sharedSecret, cipherText } = kem.encapsulate(publicKey, randomness);
    return { sharedSecret, ciphertext: cipherText };
  } catch {
    throw new SealkitError(
      "INVALID_KEY",
      "the MLKEM768-X25519 public key has a coefficient out of range, or a point of small order",
    );
  }
}

/** The key type. */
export const mlkem768X25519: RawKeyType = /* @__PURE__ */ rawKeyType({
  name: "MLKEM768-X25519",
  bits: 768,
  privateLength: 32,
  publicLength: 1216,
  publicOf: (seed) => kem.getPublicKey(seed),
}, {
  keyGenerator: {
    options: [],
    controls: [],
    generate: (_, task) =>
      generateWith(mlkem768X25519, task, {
        noble: () => mlkem768X25519.privateKey(randomBytes(32)),
      }),
  },
  // Encapsulation makes the checks of FIPS 203, section 7.2, and of RFC 7748, section 6.1.
  checkPublic: (publicKey) => void encapsulateTo(publicKey, randomBytes(64)),
});

/** Encapsulates to a key of this type. Only test vectors give the 64 bytes of `randomness`. */
export function encapsulate(
  key: PublicKey | PrivateKey,
  randomness: Uint8Array = randomBytes(64),
): Encapsulation {
  return encapsulateTo(publicMaterial(key), randomness);
}

/**
 * The secret in `ciphertext`; for another key's ciphertext, an unrelated one. The wrong length is
 * `MALFORMED`, and an X25519 share of small order is `INVALID_KEY`, as it is in `derive`.
 */
export function decapsulate(key: PrivateKey, ciphertext: Uint8Array): Bytes {
  if (ciphertext.length !== HYBRID_CIPHERTEXT_LENGTH) {
    throw new SealkitError(
      "MALFORMED",
      `an MLKEM768-X25519 ciphertext has ${HYBRID_CIPHERTEXT_LENGTH} bytes, not ${ciphertext.length}`,
    );
  }
  const seed = privateMaterial<Bytes>(key);
  try {
    return kem.decapsulate(ciphertext, seed);
  } catch {
    throw new SealkitError(
      "INVALID_KEY",
      "the ciphertext's X25519 share is a point of small order",
    );
  }
}
