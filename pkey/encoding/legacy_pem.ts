// Reads OpenSSL's traditional PEM encryption. It is never written: its KDF is one round of MD5.
import { md5 } from "@noble/hashes/legacy.js";
import { hexToBytes } from "@noble/hashes/utils.js";
import { type Bytes, concatBytes, wipe } from "../../internal/bytes.ts";
import { malformed } from "./der.ts";
import type { Decrypt } from "./forms.ts";
import { findKeyCipher, unsupportedCipher } from "./key_ciphers.ts";

/** Checks a `DEK-Info` header, and returns the step that needs the passphrase. */
export function readLegacyPem(header: { cipher: string; iv: string }, ciphertext: Bytes): Decrypt {
  const cipher = findKeyCipher(header.cipher.toLowerCase());
  if (!cipher) throw unsupportedCipher(header.cipher);
  if (header.iv.length !== 2 * cipher.ivLength) throw malformed("the IV in DEK-Info is too short");
  const iv = hexToBytes(header.iv) as Bytes;
  return async (passphrase) => {
    // EVP_BytesToKey, salted with 8 bytes of the IV.
    const salt = iv.subarray(0, 8);
    const first = md5.create().update(passphrase).update(salt).digest();
    const second = md5.create().update(first).update(passphrase).update(salt).digest();
    const key = concatBytes(first, second);
    try {
      return await cipher.decrypt(key.subarray(0, cipher.keyLength), iv, ciphertext);
    } finally {
      wipe(first, second, key);
    }
  };
}
