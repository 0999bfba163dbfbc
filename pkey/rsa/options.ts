/** The options of generating an RSA key. */
export interface RsaKeyOptions {
  /** The size of the modulus, from 512 to 16,384. The default is 2048. */
  bits?: number;
  /** An odd number from 3 to below 2^256, or 2^64 past 3072 bits. The default is 65537. */
  publicExponent?: number | bigint;
  /** 2 by default. 3 need 1024 bits, 4 need 4096 and 5 need 8192; WebCrypto takes only 2. */
  primes?: number;
  /** Allows fewer than 2048 bits. */
  allowWeakSize?: boolean;
}

/** The options of generating an RSA-PSS key. Setting one restriction restricts all three. */
export interface RsaPssKeyOptions extends RsaKeyOptions {
  /** The only digest that the key allows. The default is `mgf1Digest`, or else SHA256. */
  digest?: string;
  /** The only MGF1 digest that the key allows. The default is `digest`. */
  mgf1Digest?: string;
  /** The shortest salt that the key allows, in bytes. The default is 20. */
  minSaltLength?: number;
}

/** The options of signing and verifying with an RSA-PSS key. Its restrictions are the defaults. */
export interface RsaPssSignOptions {
  /** Such a key takes no other padding. */
  padding?: "pss";
  /** SHA256 by default, but SHA1 for a ready digest, as in OpenSSL. */
  digest?: string;
  /** Whether the data is a ready digest instead of a message. */
  prehashed?: boolean;
  /** For PSS: the digest of the mask. The default is `digest`. */
  mgf1Digest?: string;
  /**
   * For PSS: the salt's length in bytes, that of the digest, or the most that fits, which is the
   * default to sign. `auto`, the default to verify, accepts any. `auto-digestmax` verifies like
   * `auto`, and signs with the lesser of `digest` and `max`. A restricted key takes neither.
   */
  saltLength?: number | "digest" | "max" | "auto" | "auto-digestmax";
}

/** The options of signing and verifying with an RSA key. */
export interface RsaSignOptions extends Omit<RsaPssSignOptions, "padding" | "digest"> {
  /** `pkcs1` by default. With `none` the data is not hashed, and is as long as the modulus. */
  padding?: "pkcs1" | "pss" | "x931" | "none";
  /**
   * SHA256 by default. If the data is `prehashed` and no digest is named, `pkcs1` and `x931` sign it
   * bare, without a digest's identifier, and `pss` takes it to be SHA1.
   */
  digest?: string;
}

/** The options of recovering the signed bytes from an RSA signature. */
export interface RsaRecoverOptions {
  /** `pkcs1` by default. */
  padding?: "pkcs1" | "x931" | "none";
  /** If named, its identifier is checked and taken off, which leaves the digest. */
  digest?: string;
}

/** The options of encrypting with an RSA key. */
export interface RsaEncryptOptions {
  /**
   * `oaep` by default; the others are for old protocols. `sslv23` is `pkcs1` with a mark that tells
   * of a protocol rollback: as in OpenSSL, encrypting sets the mark and decrypting refuses it.
   */
  padding?: "oaep" | "pkcs1" | "sslv23" | "none";
  /** For OAEP. The default is SHA1, as in RFC 8017 and OpenSSL. */
  digest?: string;
  /** For OAEP: the digest of the mask. The default is `digest`. */
  mgf1Digest?: string;
  /** For OAEP: data that is not sent, but must be the same to decrypt. Text is taken as UTF-8. */
  label?: Uint8Array | string;
}

/** The options of decrypting with an RSA key. */
export interface RsaDecryptOptions extends RsaEncryptOptions {
  /**
   * For `pkcs1` and `sslv23`. By default, bad padding gives random-looking bytes instead of an error.
   * With `false` it gives `AUTH_FAILED`, and whoever sees such failures can decrypt any message.
   */
  implicitRejection?: boolean;
}
