/**
 * AES-256-GCM-SIV alone.
 *
 * @module
 */
import { defineAead } from "./define.ts";
import { aesGcmSiv } from "./gcm_siv.ts";
import type { Aead } from "./types.ts";

/** AES-256-GCM-SIV (RFC 8452), which survives a repeated nonce. It runs in JavaScript. */
export const aes256GcmSiv: Aead = /* @__PURE__ */ defineAead(/* @__PURE__ */ aesGcmSiv(256), {
  shortTags: false,
});
