import type { Bytes } from "../../internal/bytes.ts";
import type { MaybePromise } from "../../internal/promises.ts";
import type { Provider } from "../../internal/providers.ts";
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
  deserializePrivateKey(bytes: Uint8Array): MaybePromise<PrivateKey>;
  serializePublicKey(key: PublicKey): Bytes;
  deriveKeyPair(ikm: Uint8Array): MaybePromise<PrivateKey>;
  /** For a private key that may not know its public key: the key with each that is possible. */
  candidates?(key: PrivateKey): MaybePromise<readonly PrivateKey[]>;
  /** `ikm` replaces the randomness, and is for known-answer tests only. */
  encapsulate(key: PublicKey, ikm?: Uint8Array, provider?: Provider): Promise<Encapsulation>;
  decapsulate(enc: Uint8Array, key: PrivateKey, provider?: Provider): Promise<Bytes>;
}

/** As much of a KEM as it takes to seal to keys of the type `K`. */
export interface SenderKem<K> extends Pick<Kem, "id"> {
  encapsulate(key: K): MaybePromise<Encapsulation>;
}
