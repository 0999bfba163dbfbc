import { md5, sha1 } from "@noble/hashes/legacy.js";
import { sha224, sha256, sha384, sha512, sha512_224, sha512_256 } from "@noble/hashes/sha2.js";
import { sha3_224, sha3_256, sha3_384, sha3_512 } from "@noble/hashes/sha3.js";
import type { CHash } from "@noble/hashes/utils.js";
import { typeName } from "./bytes.ts";
import { SealkitError } from "./errors.ts";

/** A hash function, and what each provider calls it. */
export interface Digest {
  /** OpenSSL's short name, such as `SHA256`, which `node:crypto` accepts too. */
  readonly name: string;
  /** The dotted object identifier. */
  readonly oid: string;
  /** noble's implementation; `outputLen` and `blockLen` give its sizes. */
  readonly hash: CHash;
  /** WebCrypto's name, for the digests that every runtime's WebCrypto has. */
  readonly webcrypto?: string;
}

/** Every digest that can be asked for by name. */
export const DIGESTS: readonly Digest[] = [
  { name: "MD5", oid: "1.2.840.113549.2.5", hash: md5 },
  { name: "SHA1", oid: "1.3.14.3.2.26", hash: sha1, webcrypto: "SHA-1" },
  { name: "SHA224", oid: "2.16.840.1.101.3.4.2.4", hash: sha224 },
  { name: "SHA256", oid: "2.16.840.1.101.3.4.2.1", hash: sha256, webcrypto: "SHA-256" },
  { name: "SHA384", oid: "2.16.840.1.101.3.4.2.2", hash: sha384, webcrypto: "SHA-384" },
  { name: "SHA512", oid: "2.16.840.1.101.3.4.2.3", hash: sha512, webcrypto: "SHA-512" },
  { name: "SHA512-224", oid: "2.16.840.1.101.3.4.2.5", hash: sha512_224 },
  { name: "SHA512-256", oid: "2.16.840.1.101.3.4.2.6", hash: sha512_256 },
  { name: "SHA3-224", oid: "2.16.840.1.101.3.4.2.7", hash: sha3_224 },
  { name: "SHA3-256", oid: "2.16.840.1.101.3.4.2.8", hash: sha3_256 },
  { name: "SHA3-384", oid: "2.16.840.1.101.3.4.2.9", hash: sha3_384 },
  { name: "SHA3-512", oid: "2.16.840.1.101.3.4.2.10", hash: sha3_512 },
];

/** Finds a digest by OID, or by OpenSSL's or WebCrypto's spelling in any letter case. */
export function findDigest(name: string): Digest | undefined {
  const short = name.toUpperCase().replace(/^SHA2?-/, "SHA").replace(/^SSL3-/, "")
    .replace("/", "-");
  return DIGESTS.find((digest) => digest.name === short || digest.oid === name);
}

/** Like {@linkcode findDigest}, for a caller's argument: an unknown name is `UNSUPPORTED`. */
export function getDigest(name: unknown): Digest {
  if (typeof name !== "string") {
    throw new SealkitError("INVALID_ARGUMENT", `digest must be a name, not ${typeName(name)}`);
  }
  const digest = findDigest(name);
  if (digest) return digest;
  const known = DIGESTS.map((digest) => digest.name).join(", ");
  throw new SealkitError(
    "UNSUPPORTED",
    `unknown digest ${JSON.stringify(name.slice(0, 40))}; there are ${known}`,
  );
}
