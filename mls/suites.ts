// The cipher suites of RFC 9420, section 17.1. Their KEMs play no part in message protection.
import { CHACHA20_POLY1305 } from "../aead/chacha.ts";
import { AES_128_GCM, AES_256_GCM } from "../aead/gcm.ts";
import type { Primitive } from "../aead/primitive.ts";
import { type Digest, getDigest } from "../internal/digests.ts";
import { SealkitError } from "../internal/errors.ts";

/** An EdDSA key type, or the curve of an ECDSA one. */
export type SignatureScheme = "Ed25519" | "Ed448" | "P-256" | "P-384" | "P-521";

/** The algorithms of one cipher suite. */
export interface Suite {
  readonly id: number;
  readonly aead: Primitive;
  /** For HKDF, HMAC, references and ECDSA alike. */
  readonly digest: Digest;
  /** `KDF.Nh`. */
  readonly hashLength: number;
  readonly signature: SignatureScheme;
}

const SUITES: readonly (readonly [Primitive, string, SignatureScheme])[] = [
  [AES_128_GCM, "SHA256", "Ed25519"],
  [AES_128_GCM, "SHA256", "P-256"],
  [CHACHA20_POLY1305, "SHA256", "Ed25519"],
  [AES_256_GCM, "SHA512", "Ed448"],
  [AES_256_GCM, "SHA512", "P-521"],
  [CHACHA20_POLY1305, "SHA512", "Ed448"],
  [AES_256_GCM, "SHA384", "P-384"],
];

/** The suite with this number, or `UNSUPPORTED`. */
export function getSuite(id: number): Suite {
  if (!SUITES[id - 1]) {
    throw new SealkitError("UNSUPPORTED", `unknown MLS cipher suite ${id}; there are 1 to 7`);
  }
  const [aead, digestName, signature] = SUITES[id - 1];
  const digest = getDigest(digestName);
  return { id, aead, digest, hashLength: digest.hash.outputLen, signature };
}
