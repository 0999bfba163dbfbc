// MLKEM768-X25519, also called X-Wing: the post-quantum hybrid KEM of HPKE and age. A private key
// is a 32-byte seed; a public key is ML-KEM's followed by X25519's.
import { ml_kem768_x25519 as noble } from "@noble/post-quantum/hybrid.js";
import { shake256 } from "@noble/hashes/sha3.js";
import { type Bytes, concatBytes, randomBytes, utf8 } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { hexControl } from "../controls.ts";
import { uint16 } from "../hpke/kdf.ts";
import type { Kem } from "../hpke/kem.ts";
import { type PrivateKey, privateMaterial, publicMaterial } from "../key.ts";
import type { RawKeyType } from "../key_type.ts";
import { generateWith } from "../native.ts";
import { checkCiphertext, deferredPair, rawGenerator, rawKeyType } from "../raw_key.ts";

const NAME = "MLKEM768-X25519";
const KEM_ID = 0x647a;
const CIPHERTEXT_LENGTH = 1120;

/** It makes the checks of FIPS 203, section 7.2, and of RFC 7748, section 6.1. */
function encapsulate(
  publicKey: Bytes,
  randomness: Uint8Array = randomBytes(64),
): { secret: Bytes; ciphertext: Bytes } {
  if (randomness.length !== 64) throw new SealkitError("INVALID_ARGUMENT", "ikme has 64 bytes");
  try {
    const { sharedSecret, cipherText } = noble.encapsulate(publicKey, randomness);
    return { secret: sharedSecret, ciphertext: cipherText };
  } catch {
    throw new SealkitError(
      "INVALID_KEY",
      `the ${NAME} public key has a coefficient out of range, or a point of small order`,
    );
  }
}

function decapsulate(key: PrivateKey, ciphertext: Uint8Array): Bytes {
  checkCiphertext(ciphertext, NAME, CIPHERTEXT_LENGTH);
  const seed = privateMaterial<Bytes>(key);
  try {
    return noble.decapsulate(ciphertext, seed);
  } catch {
    throw new SealkitError(
      "INVALID_KEY",
      "the ciphertext's X25519 share is a point of small order",
    );
  }
}

/** The same as an HPKE KEM (draft-ietf-hpke-pq). */
export const HYBRID_KEM: Kem = {
  id: KEM_ID,
  name: NAME,
  encLength: CIPHERTEXT_LENGTH,
  deserializePublicKey: (bytes) => mlkem768X25519.publicKey(bytes),
  deserializePrivateKey: (bytes) => mlkem768X25519.privateKey(bytes),
  serializePublicKey: (key) => publicMaterial<Bytes>(key).slice(),
  deriveKeyPair(ikm): PrivateKey {
    // The draft's LabeledDerive, with SHAKE256 and an empty context.
    const label = utf8("DeriveKeyPair");
    const dkLen = mlkem768X25519.privateLength;
    const suite = concatBytes(utf8("HPKE-v1KEM"), uint16(KEM_ID));
    const input = concatBytes(ikm, suite, uint16(label.length), label, uint16(dkLen));
    return mlkem768X25519.privateKey(shake256(input, { dkLen }));
  },
  // deno-lint-ignore require-await
  async encapsulate(key, ikm) {
    const { secret, ciphertext } = encapsulate(publicMaterial(key), ikm);
    return { secret, enc: ciphertext };
  },
  // deno-lint-ignore require-await
  decapsulate: async (enc, key) => decapsulate(key, enc),
};

function hybridType(): RawKeyType {
  const publicOf = (seed: Bytes): Bytes => noble.getPublicKey(seed);
  const shape = { name: NAME, bits: 768, privateLength: 32, publicLength: 1216, publicOf } as const;
  const type: RawKeyType = rawKeyType(shape, (seed) => deferredPair(type, shape, seed), {
    keyGenerator: rawGenerator((raw, task) =>
      generateWith(type, task, { noble: () => type.privateKey(raw ?? randomBytes(32)) })
    ),
    checkPublic: (publicKey) => void encapsulate(publicKey),
    kem: () => HYBRID_KEM,
    encapsulate: {
      options: [],
      controls: [hexControl("ikm", "hexikme")],
      prepare: (key, { ikm }: { ikm?: Bytes }) => ({
        noble: () => () => encapsulate(publicMaterial(key), ikm),
      }),
    },
    decapsulate: {
      options: [],
      controls: [],
      borrows: true,
      prepare: (key) => ({ noble: () => (ciphertext) => decapsulate(key, ciphertext) }),
    },
  });
  return type;
}

/** The key type. */
export const mlkem768X25519: RawKeyType = /* @__PURE__ */ hybridType();
