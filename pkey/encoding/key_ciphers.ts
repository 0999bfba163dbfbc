// The ciphers of encrypted key files: AES-CBC, and the runtime's 3DES for reading old ones.
import { cbc } from "@noble/ciphers/aes.js";
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { subtle } from "../../internal/runtime.ts";
import { wrongPassphrase } from "./forms.ts";
import { decryptTripleDes, hasTripleDes } from "./triple_des.ts";

/** A block cipher in CBC mode, with PKCS#7 padding. */
export interface KeyCipher {
  readonly name: string;
  /** RFC 8018, appendix B.2. */
  readonly oid: string;
  readonly keyLength: number;
  readonly ivLength: number;
  /** Decrypts and unpads. About one wrong key in 256 passes, so check the result. */
  decrypt(key: Bytes, iv: Bytes, ciphertext: Bytes): Bytes | Promise<Bytes>;
}

function aes(bits: number, arc: number): KeyCipher {
  const [name, oid] = [`aes-${bits}-cbc`, `2.16.840.1.101.3.4.1.${arc}`];
  return { name, oid, keyLength: bits / 8, ivLength: 16, decrypt: decryptAes };
}

/** The ciphers that keys are written under. */
export const AES_CIPHERS: readonly KeyCipher[] = [aes(128, 2), aes(192, 22), aes(256, 42)];

export const TRIPLE_DES: KeyCipher = {
  name: "des-ede3-cbc",
  oid: "1.2.840.113549.3.7",
  keyLength: 24,
  ivLength: 8,
  decrypt: decryptTripleDes,
};

/** The cipher with this name or identifier, if this runtime can read it. */
export function findKeyCipher(wanted: string): KeyCipher | undefined {
  const found = [...AES_CIPHERS, TRIPLE_DES].find((it) => it.name === wanted || it.oid === wanted);
  return found !== TRIPLE_DES || hasTripleDes() ? found : undefined;
}

/** The error for a key under another scheme. OpenSSL reads the oldest only on request. */
export function unsupportedCipher(name: string, wayOut?: string): SealkitError {
  const legacy = /RC2|RC4|MD2|MD5|^DES-CBC|\bDES\)|^BF|IDEA|SEED|CAST/.test(name);
  const providers = legacy ? " -provider legacy -provider default" : "";
  const reason = name.startsWith("DES-EDE3-CBC") ? "this runtime lacks" : "is not supported";
  wayOut ??= `convert it with: openssl pkcs8 -topk8 -v2 aes-256-cbc${providers} -in OLD -out NEW`;
  return new SealkitError(
    "UNSUPPORTED",
    `the key is encrypted with ${name}, which ${reason}; ${wayOut}`,
  );
}

/** WebCrypto's form of `key`, unless it has no AES of that size: Chromium lacks AES-192. */
async function nativeKey(key: Bytes, usage: KeyUsage): Promise<CryptoKey | undefined> {
  try {
    return await subtle().importKey("raw", key, "AES-CBC", false, [usage]);
  } catch {
    return undefined;
  }
}

/** Pads and encrypts. */
export async function encryptAes(key: Bytes, iv: Bytes, plaintext: Bytes): Promise<Bytes> {
  const native = await nativeKey(key, "encrypt");
  if (!native) return new Uint8Array(cbc(key, iv).encrypt(plaintext));
  return new Uint8Array(await subtle().encrypt({ name: "AES-CBC", iv }, native, plaintext));
}

async function decryptAes(key: Bytes, iv: Bytes, ciphertext: Bytes): Promise<Bytes> {
  const native = await nativeKey(key, "decrypt");
  try {
    if (!native) return cbc(key, iv).decrypt(ciphertext) as Bytes;
    return new Uint8Array(await subtle().decrypt({ name: "AES-CBC", iv }, native, ciphertext));
  } catch {
    throw wrongPassphrase();
  }
}
