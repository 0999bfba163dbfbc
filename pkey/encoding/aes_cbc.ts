// AES-CBC with PKCS#7 padding, which both kinds of encrypted key file use.
import { cbc } from "@noble/ciphers/aes.js";
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { subtle } from "../../internal/runtime.ts";

/** The length of a block, and so of the IV. */
export const BLOCK_SIZE = 16;

/** Each cipher with its identifier (RFC 8018, appendix B.2.5). */
export const KEY_CIPHERS: readonly { name: string; oid: string; keyLength: number }[] = [
  { name: "aes-128-cbc", oid: "2.16.840.1.101.3.4.1.2", keyLength: 16 },
  { name: "aes-192-cbc", oid: "2.16.840.1.101.3.4.1.22", keyLength: 24 },
  { name: "aes-256-cbc", oid: "2.16.840.1.101.3.4.1.42", keyLength: 32 },
];

/** The one error for a key that does not decrypt, however far the result could be read. */
export function wrongPassphrase(): SealkitError {
  return new SealkitError("AUTH_FAILED", "the passphrase is wrong, or the key is damaged");
}

/** The error for a key under another scheme. OpenSSL reads the oldest only on request. */
export function unsupportedCipher(name: string): SealkitError {
  const legacy = /RC2|RC4|MD2|MD5|^DES-CBC|\bDES\)|^BF|IDEA|SEED|CAST/.test(name);
  const providers = legacy ? " -provider legacy -provider default" : "";
  return new SealkitError(
    "UNSUPPORTED",
    `the key is encrypted with ${name}, and only AES-CBC is supported; convert it with: ` +
      `openssl pkcs8 -topk8 -v2 aes-256-cbc${providers} -in OLD -out NEW`,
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
export async function encryptCbc(key: Bytes, iv: Bytes, plaintext: Bytes): Promise<Bytes> {
  const native = await nativeKey(key, "encrypt");
  if (!native) return new Uint8Array(cbc(key, iv).encrypt(plaintext));
  return new Uint8Array(await subtle().encrypt({ name: "AES-CBC", iv }, native, plaintext));
}

/** Decrypts and unpads. About one wrong key in 256 passes, so check the result. */
export async function decryptCbc(key: Bytes, iv: Bytes, ciphertext: Bytes): Promise<Bytes> {
  const native = await nativeKey(key, "decrypt");
  try {
    if (!native) return cbc(key, iv).decrypt(ciphertext) as Bytes;
    return new Uint8Array(await subtle().decrypt({ name: "AES-CBC", iv }, native, ciphertext));
  } catch {
    throw wrongPassphrase();
  }
}
