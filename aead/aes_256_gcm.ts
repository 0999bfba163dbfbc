/**
 * AES-256-GCM alone.
 *
 * @module
 */
import { defineAead } from "./define.ts";
import { AES_256_GCM } from "./gcm.ts";
import type { Aead } from "./types.ts";

/** AES-256-GCM (NIST SP 800-38D): a 32-byte key, a 12-byte nonce and a 16-byte tag. */
export const aes256Gcm: Aead = /* @__PURE__ */ defineAead(AES_256_GCM, { shortTags: true });
