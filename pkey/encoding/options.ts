// The public types of importKey and exportKey.
import type {
  AnyKey,
  KeyParameters,
  KeyTypeName,
  MacKey,
  MacTypeName,
  PrivateKey,
  PublicKey,
} from "../key.ts";

/** What `importKey` reads: a file's text or bytes, a JSON Web Key, or WebCrypto's keys. */
export type KeySource =
  | string
  | Uint8Array
  | JsonWebKey
  // A JWK may have members that WebCrypto's type leaves out, such as `kid`.
  | { readonly kty: string; readonly [member: string]: unknown }
  | { readonly keys: readonly object[] }
  | CryptoKey
  | CryptoKeyPair;

/** The options of `importKey`. */
export interface ImportKeyOptions {
  /** Unlocks an encrypted key. Text is taken as UTF-8, without normalisation, as OpenSSL does. */
  passphrase?: string | Uint8Array;
  /**
   * `true` refuses anything but a private key. `false` gives a public key, also from a private
   * key's file. Raw bytes are a public key unless this is `true`.
   */
  private?: boolean;
  /** Refuses a key of another type. The `raw` format needs it. */
  type?: KeyTypeName | MacTypeName;
  /** `raw` for bare key bytes, the one form that cannot be recognised. */
  format?: "raw";
  /** The curve of a raw EC key. */
  curve?: string;
  /** Stops the derivation of the key from the passphrase. */
  signal?: AbortSignal;
}

/**
 * The key that `importKey` gives for the options `O`.
 * @internal
 */
export type ImportedKey<O> = O extends { type: infer M extends MacTypeName } ? MacKey<M>
  : (O extends { type: infer T extends KeyTypeName } ? T : KeyTypeName) extends
    infer T extends KeyTypeName ? O extends { private: true } ? PrivateKey<T>
    : O extends { private: false } ? PublicKey<T>
    : O extends { private: boolean } ? PrivateKey<T> | PublicKey<T>
    : O extends { format: "raw"; type: KeyTypeName } ? PublicKey<T>
    : O extends { type: KeyTypeName } ? PrivateKey<T> | PublicKey<T> | KeyParameters<T>
    : AnyKey
  : never;

/** The options of `exportKey` for PEM and DER. */
export interface EncodedExportOptions {
  /** The default is `pem`. */
  format?: "pem" | "der";
  /**
   * Writes the key type's own structure, PKCS#1, SEC1 or OpenSSL's for DSA, in place of PKCS#8 or
   * SPKI.
   */
  traditional?: boolean;
  /**
   * Encrypts a private key, as PKCS#8 with PBES2. It must not be empty. **`undefined`, as from an
   * unset variable, writes the key unencrypted**; name a `cipher` too, and that is refused.
   */
  passphrase?: string | Uint8Array;
  /** The default is `aes-256-cbc`. */
  cipher?: "aes-128-cbc" | "aes-192-cbc" | "aes-256-cbc";
  /** The default is `pbkdf2`, with HMAC-SHA256. */
  kdf?: "pbkdf2" | "scrypt";
  /** PBKDF2's cost. The default is 600,000. */
  iterations?: number;
  /** scrypt's cost. The default is 16,384; OpenSSL reads a key only if 128 r N is under 32 MiB. */
  N?: number;
  /** scrypt's block size. The default is 8. */
  r?: number;
  /** scrypt's number of passes. The default is 5. */
  p?: number;
  /** Stops the derivation of the key from the passphrase. */
  signal?: AbortSignal;
}

/** The options of `exportKey` for bare key bytes. */
export interface RawExportOptions {
  /** The secret of a private or MAC key, or the value of a public key. */
  format: "raw";
  /** Gives an EC or SM2 public key as a compressed point. */
  compressed?: boolean;
}

/** The options of `exportKey` for WebCrypto. */
export interface CryptoKeyExportOptions {
  /** A `CryptoKey`. */
  format: "cryptokey";
  /** What the key is for. RSA and EC keys need it, as each serves several algorithms. */
  algorithm?:
    | "RSASSA-PKCS1-v1_5"
    | "RSA-PSS"
    | "RSA-OAEP"
    | "ECDSA"
    | "ECDH"
    | "Ed25519"
    | "Ed448"
    | "X25519"
    | "X448"
    | "HMAC";
  /** For RSA and HMAC, in WebCrypto's spelling. The default is `SHA-256`. */
  hash?: string;
  /** The default is all that the algorithm and the key allow. */
  usages?: readonly KeyUsage[];
  /** The default is `false` for a secret, and `true` for a public key. */
  extractable?: boolean;
}

/**
 * The options of `exportKey`. `age` is age's string for an X25519 or MLKEM768-X25519 key, and `ssh`
 * OpenSSH's line for an Ed25519, RSA or ECDSA public key.
 */
export type ExportKeyOptions =
  | EncodedExportOptions
  | RawExportOptions
  | CryptoKeyExportOptions
  | { format: "jwk" | "age" | "ssh" };

/**
 * What `exportKey` gives for the options `O`.
 * @internal
 */
export type ExportedKey<O> = O extends { format: infer F }
  ? F extends "der" | "raw" ? Uint8Array<ArrayBuffer>
  : F extends "jwk" ? JsonWebKey
  : F extends "cryptokey" ? CryptoKey
  : string
  : string;
