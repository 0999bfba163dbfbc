/**
 * Authenticated encryption of single messages. For files and streams, use `sealkit/stream`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { aes256Gcm } from "sealkit/aead";
 *
 * const key = await aes256Gcm.importKey(crypto.getRandomValues(new Uint8Array(32)));
 * const ad = new TextEncoder().encode("row 42");
 * const message = await key.encrypt(new Uint8Array([1, 2, 3]), { ad });
 * assert.deepEqual(await key.decrypt(message, { ad }), new Uint8Array([1, 2, 3]));
 * key.dispose();
 * ```
 *
 * @module
 */
export { aes128Gcm } from "./aes_128_gcm.ts";
export { aes192Gcm } from "./aes_192_gcm.ts";
export { aes256Gcm } from "./aes_256_gcm.ts";
export { aes128GcmSiv } from "./aes_128_gcm_siv.ts";
export { aes256GcmSiv } from "./aes_256_gcm_siv.ts";
export { chacha20Poly1305 } from "./chacha20_poly1305.ts";
export { xchacha20Poly1305 } from "./xchacha20_poly1305.ts";
export { getAead, listAeads } from "./registry.ts";
export type { Aead, AeadKey, AeadKeyOptions, AeadMessageOptions, AeadName } from "./types.ts";
export { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";
export type { Provider } from "../internal/providers.ts";
