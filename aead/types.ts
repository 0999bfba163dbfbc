import type { Provider } from "../internal/providers.ts";

/** The name of an AEAD cipher. */
export type AeadName =
  | "aes-128-gcm"
  | "aes-192-gcm"
  | "aes-256-gcm"
  | "aes-128-gcm-siv"
  | "aes-256-gcm-siv"
  | "chacha20-poly1305"
  | "xchacha20-poly1305";

/** Options of {@linkcode Aead.importKey}. */
export interface AeadKeyOptions {
  /**
   * Cuts the tag to this many bytes, from 1 to 16; 0 or absent means the full tag. GCM-SIV refuses
   * it. A blind guess forges a message once in 2^(8 × tagLength) tries. GCM is weaker than that:
   * the odds grow with the message's length, and each success leaks part of the authentication key.
   * Use it only where a protocol demands it.
   */
  tagLength?: number;
  /** Uses this provider, or fails with `UNSUPPORTED`. By default the fastest one is taken. */
  provider?: Provider;
}

/** Options of each call that seals or opens a message. */
export interface AeadMessageOptions {
  /** Associated data: authenticated, but neither encrypted nor stored. Opening needs the same. */
  ad?: Uint8Array;
}

/** A cipher for authenticated encryption with associated data. */
export interface Aead {
  /** The name that `getAead` finds it by. */
  readonly name: AeadName;
  /** Bytes in a key. */
  readonly keyLength: number;
  /** Bytes in a nonce. */
  readonly nonceLength: number;
  /** Bytes in a full tag. */
  readonly tagLength: number;
  /** Prepares a copy of `key` for any number of messages. */
  importKey(key: Uint8Array, options?: AeadKeyOptions): Promise<AeadKey>;
}

/**
 * A prepared key. A message and its associated data hold at most 1 GiB each. Whatever opens a
 * message fails with `AUTH_FAILED`, and releases nothing, if any input was changed.
 */
export interface AeadKey {
  /** The cipher that this key is for. */
  readonly aead: Aead;
  /** Bytes in the tags that this key writes and expects. */
  readonly tagLength: number;
  /** The provider that was chosen. */
  readonly provider: Provider;
  /**
   * Encrypts under a random nonce, and returns nonce, ciphertext and tag. One key is good for 2^32
   * such messages; with XChaCha20-Poly1305 there is no practical limit.
   */
  encrypt(plaintext: Uint8Array, options?: AeadMessageOptions): Promise<Uint8Array<ArrayBuffer>>;
  /** Reverses {@linkcode AeadKey.encrypt}. */
  decrypt(message: Uint8Array, options?: AeadMessageOptions): Promise<Uint8Array<ArrayBuffer>>;
  /**
   * Encrypts under your nonce, and returns ciphertext and tag. A nonce used twice with one key
   * reveals plaintext and allows forgery; GCM-SIV alone survives that.
   */
  seal(
    nonce: Uint8Array,
    plaintext: Uint8Array,
    options?: AeadMessageOptions,
  ): Promise<Uint8Array<ArrayBuffer>>;
  /** Reverses {@linkcode AeadKey.seal}. */
  open(
    nonce: Uint8Array,
    sealed: Uint8Array,
    options?: AeadMessageOptions,
  ): Promise<Uint8Array<ArrayBuffer>>;
  /**
   * Like {@linkcode AeadKey.seal}, but writes to `output` and returns the bytes written. `output`
   * may start where the input does or before it, but not inside it.
   */
  sealInto(
    output: Uint8Array,
    nonce: Uint8Array,
    plaintext: Uint8Array,
    options?: AeadMessageOptions,
  ): Promise<number>;
  /** Reverses {@linkcode AeadKey.sealInto}. A failure leaves `output` as it was. */
  openInto(
    output: Uint8Array,
    nonce: Uint8Array,
    sealed: Uint8Array,
    options?: AeadMessageOptions,
  ): Promise<number>;
  /** Wipes the key as far as JavaScript allows. Later use fails with `INVALID_KEY`. */
  dispose(): void;
  /** The same as {@linkcode AeadKey.dispose}, for `using`. */
  [Symbol.dispose](): void;
}
