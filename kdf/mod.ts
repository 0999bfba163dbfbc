/**
 * Key derivation: the functions of OpenSSL's `EVP_KDF`, with the same bytes on every runtime.
 * Pick {@linkcode argon2id} for a password, and {@linkcode hkdf} for a secret that is already hard
 * to guess. The others are for the protocols and formats that name them. Each has a typed
 * function, and {@linkcode getKdf} finds it by name.
 *
 * @example
 * ```ts
 * import { hkdf } from "sealkit/kdf";
 * import assert from "node:assert/strict";
 *
 * const master = crypto.getRandomValues(new Uint8Array(32));
 * const key = await hkdf({ digest: "sha256", key: master, info: "backups/2026", length: 32 });
 * assert.equal(key.length, 32);
 * ```
 *
 * @module
 */
export { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";
export type { Provider } from "../internal/providers.ts";
export { argon2d, argon2i, argon2id, type Argon2Options } from "./argon2.ts";
export type { KdfOptions, KdfTaskOptions } from "./definition.ts";
export {
  hkdf,
  hkdfExpand,
  type HkdfExpandOptions,
  hkdfExtract,
  type HkdfExtractOptions,
  type HkdfOptions,
} from "./hkdf.ts";
export { kbkdf, type KbkdfOptions } from "./kbkdf.ts";
export { krb5kdf, type Krb5kdfOptions } from "./krb5kdf.ts";
export { pbkdf2, type Pbkdf2Options } from "./pbkdf2.ts";
export { pkcs12kdf, type Pkcs12kdfOptions } from "./pkcs12kdf.ts";
export { getKdf, listKdfs } from "./registry.ts";
export { scrypt, type ScryptOptions } from "./scrypt.ts";
export { sshkdf, type SshkdfOptions } from "./sshkdf.ts";
export { sskdf, type SskdfOptions } from "./sskdf.ts";
export { tls13Kdf, type Tls13KdfOptions } from "./tls13_kdf.ts";
export { tls1Prf, type Tls1PrfOptions } from "./tls1_prf.ts";
export type {
  Kdf,
  KdfContext,
  KdfContextOptions,
  KdfDeriveParams,
  KdfLookupOptions,
  KdfParamDescriptor,
  KdfParams,
  KdfValue,
} from "./types.ts";
export { x942kdf, type X942kdfOptions } from "./x942kdf.ts";
export { x963kdf, type X963kdfOptions } from "./x963kdf.ts";
