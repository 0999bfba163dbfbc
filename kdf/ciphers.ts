// The block ciphers that KBKDF and KRB5KDF can be asked for by name.
import type { Bytes } from "../internal/bytes.ts";
import { invalid, unknownName } from "./params.ts";

/** AES with one size of key. OpenSSL names it by its CBC mode here. */
export interface Cipher {
  readonly name: string;
  readonly keySize: number;
}

const CIPHERS = [
  { name: "AES-128-CBC", keySize: 16, aliases: ["AES128", "2.16.840.1.101.3.4.1.2"] },
  { name: "AES-192-CBC", keySize: 24, aliases: ["AES192", "2.16.840.1.101.3.4.1.22"] },
  { name: "AES-256-CBC", keySize: 32, aliases: ["AES256", "2.16.840.1.101.3.4.1.42"] },
];

/** Finds a cipher by name, alias or OID, in any letter case. */
export function resolveCipher(name: string): Cipher {
  const wanted = name.toUpperCase();
  const found = CIPHERS.find((cipher) => cipher.name === wanted || cipher.aliases.includes(wanted));
  if (found) return found;
  throw unknownName("cipher", name, CIPHERS.map((cipher) => cipher.name).join(", "));
}

/** Refuses a key that does not fit `cipher`. */
export function checkCipherKey({ name, keySize }: Cipher, key: Bytes): void {
  if (key.length === keySize) return;
  throw invalid(`key must have ${keySize} bytes for ${name}, not ${key.length}`);
}
