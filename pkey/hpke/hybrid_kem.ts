// MLKEM768-X25519 as an HPKE KEM (draft-ietf-hpke-pq).
import { shake256 } from "@noble/hashes/sha3.js";
import { type Bytes, concatBytes, utf8 } from "../../internal/bytes.ts";
import { decapsulate, encapsulate, HYBRID_CIPHERTEXT_LENGTH, mlkem768X25519 } from "../hybrid.ts";
import { type PrivateKey, publicMaterial } from "../key.ts";
import { uint16 } from "./kdf.ts";
import type { Encapsulation, Kem } from "./kem.ts";

const ID = 0x647a;

export const HYBRID_KEM: Kem = {
  id: ID,
  name: "MLKEM768-X25519",
  encLength: HYBRID_CIPHERTEXT_LENGTH,
  deserializePublicKey: (bytes) => mlkem768X25519.publicKey(bytes),
  deserializePrivateKey: (bytes) => mlkem768X25519.privateKey(bytes),
  serializePublicKey: (key) => publicMaterial<Bytes>(key).slice(),
  deriveKeyPair(ikm): PrivateKey {
    // The draft's LabeledDerive, with SHAKE256 and an empty context.
    const label = utf8("DeriveKeyPair");
    const dkLen = mlkem768X25519.privateLength;
    const suite = concatBytes(utf8("HPKE-v1KEM"), uint16(ID));
    const input = concatBytes(ikm, suite, uint16(label.length), label, uint16(dkLen));
    return mlkem768X25519.privateKey(shake256(input, { dkLen }));
  },
  // deno-lint-ignore require-await
  async encapsulate(key, ikm): Promise<Encapsulation> {
    const { sharedSecret, ciphertext } = encapsulate(key, ikm);
    return { secret: sharedSecret, enc: ciphertext };
  },
  // deno-lint-ignore require-await
  decapsulate: async (enc, key) => decapsulate(key, enc),
};
