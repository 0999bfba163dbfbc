import type { Bytes } from "../../internal/bytes.ts";
import type { PrivateKey, PublicKey } from "../key.ts";

/** A shared secret, and the bytes from which the recipient gets it too. */
export interface Encapsulation {
  readonly secret: Bytes;
  readonly enc: Bytes;
}

/** A key encapsulation mechanism (RFC 9180, section 4). A bad key or `enc` is `INVALID_KEY`. */
export interface Kem {
  readonly id: number;
  /** The curve of EC keys, and the type of any other. */
  readonly name: string;
  readonly encLength: number;
  deserializePublicKey(bytes: Uint8Array): PublicKey;
  deserializePrivateKey(bytes: Uint8Array): PrivateKey;
  serializePublicKey(key: PublicKey): Bytes;
  deriveKeyPair(ikm: Uint8Array): PrivateKey;
  /** `ikm` replaces the randomness, and is for known-answer tests only. */
  encapsulate(key: PublicKey, ikm?: Uint8Array): Promise<Encapsulation>;
  decapsulate(enc: Uint8Array, key: PrivateKey): Promise<Bytes>;
}
