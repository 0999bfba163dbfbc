/** The options for generating SM2 keys and parameters. */
export interface Sm2GenerateOptions {
  /** The curve, of which there is only one. */
  curve?: "SM2";
  /** Whether encodings name the curve, which is the default, or spell it out. */
  parameterEncoding?: "named" | "explicit";
}

/** The options of SM2 encryption. */
export interface Sm2CipherOptions {
  /** The digest. The default is SM3. */
  digest?: string;
}

/** The options of SM2 signatures. */
export interface Sm2SignatureOptions {
  /** The digest, of which there is only one. */
  digest?: "SM3";
  /**
   * The signer's distinguishing identifier; text is taken as UTF-8. It is empty by default, as in
   * OpenSSL. Most other software expects `"1234567812345678"`.
   */
  id?: Uint8Array | string;
  /** The data is the ready digest of the signer's Z value and the message. */
  prehashed?: boolean;
  /** `der`, the default, or r and s side by side. */
  encoding?: "der" | "p1363";
}
