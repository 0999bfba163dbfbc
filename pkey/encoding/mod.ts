/**
 * Reading and writing keys of every type.
 *
 * @module
 */
import type { AnyKey } from "../key.ts";
import { CODECS } from "./codecs.ts";
import { exportKeyWith } from "./export_key.ts";
import { importKeyWith } from "./import_key.ts";
import type {
  ExportedKey,
  ExportKeyOptions,
  ImportedKey,
  ImportKeyOptions,
  KeySource,
} from "./options.ts";

export type {
  CryptoKeyExportOptions,
  EncodedExportOptions,
  ExportKeyOptions,
  ImportKeyOptions,
  KeySource,
  RawExportOptions,
} from "./options.ts";

/**
 * Reads a private key, a public key or parameters, and finds out the form itself: PKCS#8, SPKI,
 * PKCS#1, SEC1, traditional DSA, a parameter file or a certificate, as PEM or DER; PKCS#12; a JWK;
 * an age or SSH key; a `CryptoKey` or a pair of them. Only raw bytes need a `format` and a `type`.
 *
 * An encrypted key is `PASSPHRASE_REQUIRED` without a passphrase and `AUTH_FAILED` with a wrong one.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { importKey } from "sealkit/pkey";
 *
 * const pem = `-----BEGIN PUBLIC KEY-----
 * MCowBQYDK2VwAyEAGb9ECWmEzf6FQbrBZ9w7lshQhqowtrbLDFw4rXAxZuE=
 * -----END PUBLIC KEY-----`;
 * const key = await importKey(pem);
 * assert.deepEqual([key.type, key.kind], ["Ed25519", "public"]);
 * await assert.rejects(importKey(pem, { private: true }), { code: "INVALID_KEY" });
 * ```
 */
export function importKey<const O extends ImportKeyOptions = ImportKeyOptions>(
  source: KeySource,
  options?: O,
): Promise<ImportedKey<O>> {
  return importKeyWith(CODECS, source, options) as Promise<ImportedKey<O>>;
}

/**
 * Writes a key or parameters. By default that is PEM: PKCS#8 for a private key, SPKI for a public
 * key, or a parameter file. Pass `key.publicKey` to leave the secret out.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { exportKey, generateKey, importKey } from "sealkit/pkey";
 *
 * const key = await generateKey("X25519");
 * const pem = await exportKey(key, { passphrase: "correct horse" });
 * const again = await importKey(pem, { passphrase: "correct horse", private: true });
 * assert.ok(again.publicKey.equals(key));
 * assert.match(await exportKey(key.publicKey, { format: "age" }), /^age1/);
 * ```
 */
export function exportKey<const O extends ExportKeyOptions = { format: "pem" }>(
  key: AnyKey,
  options?: O,
): Promise<ExportedKey<O>> {
  return exportKeyWith(CODECS, key, options) as Promise<ExportedKey<O>>;
}
