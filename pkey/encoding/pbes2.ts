// EncryptedPrivateKeyInfo (RFC 5958) under PBES2 (RFC 8018), with PBKDF2 or scrypt (RFC 7914).
import { type Bytes, randomBytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import { pbkdf2 } from "../../kdf/pbkdf2.ts";
import { scrypt } from "../../kdf/scrypt.ts";
import {
  type AlgorithmIdentifier,
  type DerReader,
  INTEGER,
  isAbsentOrNull,
  malformed,
  readDer,
  readSequence,
} from "./der.ts";
import { derAlgorithm, derInteger, derNull, derOctets, derOid, derSequence } from "./der_writer.ts";
import type { Decrypt } from "./forms.ts";
import {
  AES_CIPHERS,
  encryptAes,
  findKeyCipher,
  TRIPLE_DES,
  unsupportedCipher,
} from "./key_ciphers.ts";
import type { EncodedExportOptions } from "./options.ts";
import { readTripleDesPbe } from "./pkcs12_pbe.ts";

/** The most PBKDF2 iterations that a key file may ask for. */
const MAX_ITERATIONS = 10_000_000;
/** The most memory that its scrypt may take: 128 r N bytes, and likewise 128 r p. */
const MAX_SCRYPT_MEMORY = 2 ** 28;
/** The most work that its scrypt may take, as N r p. */
const MAX_SCRYPT_WORK = 2 ** 24;

const PBES2 = "1.2.840.113549.1.5.13";
const PBE_SHA1_3DES = "1.2.840.113549.1.12.1.3";
const PBKDF2 = "1.2.840.113549.1.5.12";
const SCRYPT = "1.3.6.1.4.1.11591.4.11";
const HMAC_SHA256 = "1.2.840.113549.2.9";

const PRF_DIGESTS: Readonly<Record<string, string>> = {
  "1.2.840.113549.2.6": "MD5",
  "1.2.840.113549.2.7": "SHA1",
  "1.2.840.113549.2.8": "SHA224",
  [HMAC_SHA256]: "SHA256",
  "1.2.840.113549.2.10": "SHA384",
  "1.2.840.113549.2.11": "SHA512",
  "1.2.840.113549.2.12": "SHA512-224",
  "1.2.840.113549.2.13": "SHA512-256",
  "2.16.840.1.101.3.4.2.13": "SHA3-224",
  "2.16.840.1.101.3.4.2.14": "SHA3-256",
  "2.16.840.1.101.3.4.2.15": "SHA3-384",
  "2.16.840.1.101.3.4.2.16": "SHA3-512",
};

/** Schemes and ciphers that are named by the error when they cannot be read. */
const OLD_CIPHERS: Readonly<Record<string, string>> = {
  "1.2.840.113549.1.5.1": "DES-CBC (PBE-MD2-DES)",
  "1.2.840.113549.1.5.3": "DES-CBC (PBE-MD5-DES)",
  "1.2.840.113549.1.5.4": "RC2-CBC (PBE-MD2-RC2-64)",
  "1.2.840.113549.1.5.6": "RC2-CBC (PBE-MD5-RC2-64)",
  "1.2.840.113549.1.5.10": "DES-CBC (PBE-SHA1-DES)",
  "1.2.840.113549.1.5.11": "RC2-CBC (PBE-SHA1-RC2-64)",
  "1.2.840.113549.1.12.1.1": "RC4 (PBE-SHA1-RC4-128)",
  "1.2.840.113549.1.12.1.2": "RC4 (PBE-SHA1-RC4-40)",
  [PBE_SHA1_3DES]: "DES-EDE3-CBC (PBE-SHA1-3DES)",
  "1.2.840.113549.1.12.1.4": "DES-EDE-CBC (PBE-SHA1-2DES)",
  "1.2.840.113549.1.12.1.5": "RC2-CBC (PBE-SHA1-RC2-128)",
  "1.2.840.113549.1.12.1.6": "RC2-CBC (PBE-SHA1-RC2-40)",
  "1.2.840.113549.3.2": "RC2-CBC",
  "1.2.840.113549.3.4": "RC4",
  "1.2.840.113549.3.7": "DES-EDE3-CBC",
  "1.3.14.3.2.7": "DES-CBC",
};

type Kdf =
  | { salt: Bytes; digest: string; iterations: number }
  | { salt: Bytes; N: number; r: number; p: number };

function checkCost(kdf: Kdf): void {
  if ("iterations" in kdf) {
    if (kdf.iterations <= MAX_ITERATIONS) return;
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `a key may take at most ${MAX_ITERATIONS} PBKDF2 iterations, not ${kdf.iterations}`,
    );
  }
  const { N, r, p } = kdf;
  if (128 * r * Math.max(N, p) <= MAX_SCRYPT_MEMORY && N * r * p <= MAX_SCRYPT_WORK) return;
  throw new SealkitError(
    "LIMIT_EXCEEDED",
    `scrypt with N=${N}, r=${r}, p=${p} is past the limit for a key: ` +
      `${MAX_SCRYPT_MEMORY / 2 ** 20} MiB of memory, and N*r*p of ${MAX_SCRYPT_WORK}`,
  );
}

function deriveKey(
  kdf: Kdf,
  password: Bytes,
  length: number,
  signal?: AbortSignal,
): Promise<Bytes> {
  return "iterations" in kdf
    ? pbkdf2({ ...kdf, password, length, signal })
    : scrypt({ ...kdf, password, length, signal, maxMemory: 3 * MAX_SCRYPT_MEMORY });
}

/** `fits` is given the key length, if one is stated. */
function readKdf({ oid, parameters }: AlgorithmIdentifier, fits: (length: number) => boolean): Kdf {
  if (oid !== PBKDF2 && oid !== SCRYPT) {
    throw new SealkitError("UNSUPPORTED", `the key's KDF, ${oid}, is neither PBKDF2 nor scrypt`);
  }
  return readSequence(required(parameters), (fields) => {
    const salt = fields.octets();
    const costs = oid === PBKDF2
      ? { iterations: fields.number() }
      : { N: fields.number(), r: fields.number(), p: fields.number() };
    if (Object.values(costs).includes(0)) throw malformed("a KDF cost is zero");
    if (fields.tag === INTEGER && !fits(fields.number())) {
      throw malformed("the KDF's key length does not fit the cipher");
    }
    if (costs.N === undefined) return { salt, ...costs, digest: readPrf(fields) };
    if (
      costs.N < 2 || !Number.isInteger(Math.log2(costs.N)) || Math.log2(costs.N) >= 16 * costs.r
    ) {
      throw malformed("scrypt's N is not a power of two that fits r");
    }
    return { salt, ...costs };
  });
}

function readPrf(fields: DerReader): string {
  if (fields.tag === undefined) return "SHA1";
  const { oid, parameters } = fields.algorithm();
  if (!isAbsentOrNull(parameters)) throw malformed("PBKDF2's HMAC has parameters");
  if (oid in PRF_DIGESTS) return PRF_DIGESTS[oid];
  throw new SealkitError("UNSUPPORTED", `the key's PBKDF2 uses an unknown function, ${oid}`);
}

function required(parameters: Bytes | undefined): Bytes {
  if (parameters) return parameters;
  throw malformed("the encryption's parameters are missing");
}

function readTwoAlgorithms(parameters: Bytes | undefined): AlgorithmIdentifier[] {
  return readSequence(required(parameters), (fields) => [fields.algorithm(), fields.algorithm()]);
}

/**
 * Checks an EncryptedPrivateKeyInfo, and returns the step that needs the passphrase. `wayOut`
 * replaces the advice for an unsupported cipher.
 */
export function readEncryptedKey(der: Bytes, wayOut?: string): Decrypt {
  const refusal = ({ oid }: AlgorithmIdentifier): SealkitError =>
    unsupportedCipher(OLD_CIPHERS[oid] ?? oid, wayOut);
  const [scheme, ciphertext] = readSequence(der, (f) => [f.algorithm(), f.octets()] as const);
  if (scheme.oid === PBE_SHA1_3DES && findKeyCipher(TRIPLE_DES.name)) {
    return readTripleDesPbe(required(scheme.parameters), ciphertext);
  }
  if (scheme.oid !== PBES2) throw refusal(scheme);
  const [derivation, encryption] = readTwoAlgorithms(scheme.parameters);
  const cipher = findKeyCipher(encryption.oid);
  if (!cipher) throw refusal(encryption);
  const iv = readDer(required(encryption.parameters), (reader) => reader.octets());
  if (iv.length !== cipher.ivLength) throw malformed("the IV has the wrong length");
  const kdf = readKdf(derivation, (length) => length === cipher.keyLength);
  checkCost(kdf);
  return async (passphrase, signal) => {
    const key = await deriveKey(kdf, passphrase, cipher.keyLength, signal);
    try {
      return await cipher.decrypt(key, iv, ciphertext);
    } finally {
      wipe(key);
    }
  };
}

/** Checks the parameters of PBMAC1 (RFC 9579). `derive` gives the key of an HMAC with `digest`. */
export function readPbmac1(parameters: Bytes | undefined): { digest: string; derive: Decrypt } {
  const [derivation, { oid }] = readTwoAlgorithms(parameters);
  let length = 0;
  const kdf = readKdf(derivation, (stated) => (length = stated) <= 64);
  // A short key would let a wrong passphrase pass.
  if (length < 20) throw malformed("the MAC's key length is missing or too short");
  checkCost(kdf);
  const derive: Decrypt = (passphrase, signal) => deriveKey(kdf, passphrase, length, signal);
  if (oid in PRF_DIGESTS) return { digest: PRF_DIGESTS[oid], derive };
  throw new SealkitError("UNSUPPORTED", `the bundle's MAC, ${oid}, is unknown`);
}

/** The caller's KDF with a fresh salt. The defaults are OWASP's, within what OpenSSL reads. */
function chooseKdf(options: EncodedExportOptions): Kdf {
  const salt = randomBytes(16);
  if (options.kdf !== "scrypt") {
    const iterations = checkInteger(options.iterations ?? 600_000, "iterations", 1);
    return { salt, digest: "SHA256", iterations };
  }
  return {
    salt,
    N: checkInteger(options.N ?? 16384, "N", 2),
    r: checkInteger(options.r ?? 8, "r", 1),
    p: checkInteger(options.p ?? 5, "p", 1),
  };
}

function writeKdf(kdf: Kdf): Bytes {
  const salt = derOctets(kdf.salt);
  if ("iterations" in kdf) {
    const prf = derAlgorithm({ oid: HMAC_SHA256, parameters: derNull() });
    return derSequence(derOid(PBKDF2), derSequence(salt, derInteger(kdf.iterations), prf));
  }
  return derSequence(derOid(SCRYPT), derSequence(salt, ...[kdf.N, kdf.r, kdf.p].map(derInteger)));
}

/** Wraps a PrivateKeyInfo in an EncryptedPrivateKeyInfo. */
export async function writeEncryptedKey(
  pkcs8: Bytes,
  passphrase: Bytes,
  options: EncodedExportOptions,
): Promise<Bytes> {
  const cipher = AES_CIPHERS.find(({ name }) => name === (options.cipher ?? "aes-256-cbc"));
  if (!cipher) {
    const names = AES_CIPHERS.map(({ name }) => name).join(", ");
    throw new SealkitError("UNSUPPORTED", `a key's cipher must be one of ${names}`);
  }
  const kdf = chooseKdf(options);
  // Also on writing, so that no key is stored which importKey would refuse.
  checkCost(kdf);
  const iv = randomBytes(cipher.ivLength);
  const key = await deriveKey(kdf, passphrase, cipher.keyLength, options.signal);
  const ciphertext = await encryptAes(key, iv, pkcs8).finally(() => wipe(key));
  const encryption = derSequence(derOid(cipher.oid), derOctets(iv));
  const scheme = derSequence(derOid(PBES2), derSequence(writeKdf(kdf), encryption));
  return derSequence(scheme, derOctets(ciphertext));
}
