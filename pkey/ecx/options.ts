/** The options of Ed25519 and Ed448 signatures (RFC 8032). */
export interface EdDsaOptions {
  /**
   * The variant. The default is the plain one, `Ed25519` or `Ed448`; the `ph` ones sign a hash of
   * the message, and `Ed25519ctx` needs a context.
   */
  instance?: "Ed25519" | "Ed25519ctx" | "Ed25519ph" | "Ed448" | "Ed448ph";
  /** Up to 255 bytes, or text as UTF-8, that the signature is bound to. Not for plain Ed25519. */
  context?: Uint8Array | string;
  /** For the `ph` variants: the data is the message's SHA-512, or 64 bytes of its SHAKE256. */
  prehashed?: boolean;
}
