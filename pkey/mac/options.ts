/** The options for making a MAC key. */
export interface MacGenerateOptions {
  /** The key's bytes. Without them the key is random. */
  key?: Uint8Array;
  /** The length of a random key in bytes. The default is 32, and 16 for SipHash. */
  length?: number;
}

/** The options for making a CMAC key. */
export interface CmacGenerateOptions extends MacGenerateOptions {
  /** The cipher under OpenSSL's name. It fixes the key's length, from which it follows otherwise. */
  cipher?: "aes-128-cbc" | "aes-192-cbc" | "aes-256-cbc";
}

/** The options of HMAC. */
export interface HmacOptions {
  /** The digest. The default is SHA-256. */
  digest?: string;
}

/** The options of SipHash. */
export interface SipHashOptions {
  /** The length of the result in bytes. The default is 16, as in OpenSSL. */
  size?: 8 | 16;
  /** The rounds for each word of the message, up to 64. The default is 2. */
  compressionRounds?: number;
  /** The rounds at the end, up to 64. The default is 4. */
  finalizationRounds?: number;
}
