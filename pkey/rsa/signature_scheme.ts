// Turns the options of a signature, and the restrictions of the key, into one settled scheme.
import { md5, sha1 } from "@noble/hashes/legacy.js";
import { type Bytes, concatBytes } from "../../internal/bytes.ts";
import { type Digest, getDigest } from "../../internal/digests.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import { checkFlag, checkName } from "../controls.ts";
import { derAlgorithm, derNull, derOctets, derSequence } from "../encoding/der_writer.ts";
import type { PrivateKey, PublicKey } from "../key.ts";
import { choosePadding, refuseOptions } from "./controls.ts";
import { blockSize } from "./keys.ts";
import type { RsaSignOptions } from "./options.ts";
import { PKCS1_OVERHEAD } from "./pkcs1_encryption.ts";
import { maxSaltLength, type Pss } from "./pss.ts";

/** A padding that holds the signed bytes as they are, between a prefix and a suffix. */
export interface PlainScheme {
  readonly padding: "pkcs1" | "x931" | "none";
  /** Undefined where the digest is not named, or is not one of the named digests. */
  readonly digest?: Digest;
  /** Undefined where the data is signed without hashing. */
  readonly hash?: (message: Bytes) => Uint8Array;
  /** The only length that the signed bytes may have. */
  readonly length?: number;
  readonly prefix?: Bytes;
  readonly suffix?: Bytes;
}

export interface PssScheme extends Pss {
  readonly padding: "pss";
  readonly hash?: (message: Bytes) => Uint8Array;
  readonly length: number;
}

export type SignatureScheme = PlainScheme | PssScheme;

/** The bytes that each padding adds, at the least. */
export const OVERHEAD = { pkcs1: PKCS1_OVERHEAD, x931: 2, none: 0 } as const;

/** The hash identifiers of ANSI X9.31. */
const X931_IDS: Readonly<Record<string, number>> = {
  SHA1: 0x33,
  SHA256: 0x34,
  SHA512: 0x35,
  SHA384: 0x36,
};

function invalid(message: string): SealkitError {
  return new SealkitError("INVALID_ARGUMENT", message);
}

function digestInfoPrefix({ oid, hash }: Digest): Bytes {
  const algorithm = derAlgorithm({ oid, parameters: derNull() });
  return derSequence(algorithm, derOctets(new Uint8Array(hash.outputLen))).slice(
    0,
    -hash.outputLen,
  );
}

/** What TLS 1.1 and earlier sign, without a DigestInfo. */
function md5AndSha1(message: Bytes): Bytes {
  return concatBytes(md5(message), sha1(message));
}

function plainScheme(
  key: PublicKey | PrivateKey,
  padding: PlainScheme["padding"],
  options: RsaSignOptions,
  prehashed: boolean,
): PlainScheme {
  refuseOptions(options, ["mgf1Digest", "saltLength"], padding);
  if (padding === "none") {
    refuseOptions(options, ["digest"], padding);
    return { padding, length: blockSize(key) };
  }
  if (prehashed && options.digest === undefined) return { padding };
  const name = checkName(options.digest ?? "SHA256", "digest");
  if (padding === "pkcs1" && /^MD5-SHA1$/i.test(name)) {
    return { padding, hash: prehashed ? undefined : md5AndSha1, length: 36 };
  }
  const digest = getDigest(name);
  const length = digest.hash.outputLen;
  const scheme = { padding, digest, length, hash: prehashed ? undefined : digest.hash };
  if (padding === "x931") {
    if (digest.name in X931_IDS) return { ...scheme, suffix: Uint8Array.of(X931_IDS[digest.name]) };
    const known = Object.keys(X931_IDS).join(", ");
    throw new SealkitError("UNSUPPORTED", `X9.31 padding takes ${known}, not ${digest.name}`);
  }
  const prefix = digestInfoPrefix(digest);
  if (prefix.length + length + OVERHEAD.pkcs1 <= blockSize(key)) return { ...scheme, prefix };
  throw invalid(`a ${key.details.bits}-bit RSA key is too small for ${digest.name}`);
}

/** The digest called `name`, which must be the `allowed` one of a restricted key. */
function pssDigest(
  name: unknown,
  allowed: string | undefined,
  other: string,
  role: string,
): Digest {
  const digest = getDigest(name ?? allowed ?? other);
  if (digest.name === (allowed ?? digest.name)) return digest;
  throw invalid(`this RSA-PSS key allows only ${allowed} as its ${role}, not ${digest.name}`);
}

/** Refuses a restriction that no signature can meet. OpenSSL too reads such a key without a word. */
export function checkMinSaltLength(bits: number, digest: Digest, length: number): void {
  if (length >= 0 && length <= maxSaltLength(bits, digest)) return;
  throw new SealkitError("INVALID_KEY", `the RSA-PSS key has an invalid salt length of ${length}`);
}

function pssSaltLength(
  { details: { bits, minSaltLength } }: PublicKey | PrivateKey,
  digest: Digest,
  wanted: unknown,
  signing: boolean,
): number | undefined {
  const max = maxSaltLength(bits, digest);
  const min = minSaltLength ?? 0;
  if (minSaltLength !== undefined) checkMinSaltLength(bits, digest, minSaltLength);
  if (max < 0) throw invalid(`a ${bits}-bit RSA key is too small for PSS with ${digest.name}`);
  wanted ??= minSaltLength ?? "auto";
  if (wanted === "auto" || wanted === "auto-digestmax") {
    if (minSaltLength !== undefined) {
      throw invalid(`a restricted RSA-PSS key needs a definite saltLength, not "${wanted}"`);
    }
    if (!signing) return undefined;
    return wanted === "auto" ? max : Math.min(max, digest.hash.outputLen);
  }
  const length = wanted === "max" ? max : wanted === "digest" ? digest.hash.outputLen : wanted;
  if (typeof length === "string") {
    throw invalid('saltLength must be a number, "digest", "max", "auto" or "auto-digestmax"');
  }
  return checkInteger(length, `saltLength, with this key and ${digest.name},`, min, max);
}

/** The scheme that `options` ask for. */
export function signatureScheme(
  key: PublicKey | PrivateKey,
  options: RsaSignOptions,
  operation: "sign" | "verify" | "verifyRecover",
): SignatureScheme {
  const recovering = operation === "verifyRecover";
  const prehashed = recovering || checkFlag(options.prehashed, "prehashed");
  const paddings = key.type === "RSA-PSS"
    ? ["pss"] as const
    : ["pkcs1", "x931", "none", ...recovering ? [] : ["pss"] as const] as const;
  const padding = choosePadding(options.padding, paddings, `${operation} with an ${key.type} key`);
  if (padding !== "pss") return plainScheme(key, padding, options, prehashed);
  const { details } = key;
  // OpenSSL takes a ready digest to be SHA-1 unless it is told otherwise.
  const digest = pssDigest(options.digest, details.digest, prehashed ? "SHA1" : "SHA256", "digest");
  return {
    padding,
    digest,
    mgf1Digest: pssDigest(options.mgf1Digest, details.mgf1Digest, digest.name, "MGF1 digest"),
    saltLength: pssSaltLength(key, digest, options.saltLength, operation === "sign"),
    hash: prehashed ? undefined : digest.hash,
    length: digest.hash.outputLen,
  };
}
