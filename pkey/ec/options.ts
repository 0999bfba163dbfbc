/** The curves of EC keys. OpenSSL's names, such as `prime256v1`, and OIDs work too. */
export type CurveName =
  | "P-224"
  | "P-256"
  | "P-384"
  | "P-521"
  | "secp256k1"
  | "brainpoolP256r1"
  | "brainpoolP384r1"
  | "brainpoolP512r1"
  | (string & Record<never, never>);

/** The options for generating EC keys and parameters. */
export interface EcGenerateOptions {
  /** The curve. There is no default. */
  curve?: CurveName;
  /** Whether encodings name the curve, which is the default, or spell it out. */
  parameterEncoding?: "named" | "explicit";
}

/** The options for verifying an ECDSA signature. */
export interface EcdsaVerifyOptions {
  /** The digest. The default is SHA-256 on every curve, as in OpenSSL. */
  digest?: string;
  /** The data is a ready digest. If `digest` is named, it must have that length. */
  prehashed?: boolean;
  /** `der`, the default, or r and s side by side as in WebCrypto and JOSE. */
  encoding?: "der" | "p1363";
}

/** The options for making an ECDSA signature. */
export interface EcdsaSignOptions extends EcdsaVerifyOptions {
  /** `true` insists on the nonce of RFC 6979, and `false` on a random one. Unset, it may be either. */
  deterministic?: boolean;
}

/** The options of ECDH. */
export interface EcdhOptions {
  /** Cofactor ECDH. It gives the same secret, since every curve here has cofactor 1. */
  cofactor?: boolean;
  /** Passes the secret through the KDF of ANSI X9.63, which needs `length` and `digest`. */
  kdf?: "X963KDF";
  /** For `kdf`: how many bytes to derive. */
  length?: number;
  /** For `kdf`: its digest. */
  digest?: string;
  /** For `kdf`: the shared info, OpenSSL's user keying material. */
  info?: Uint8Array;
}
