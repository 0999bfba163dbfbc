/**
 * AES-128-GCM alone.
 *
 * @module
 */
import { defineAead } from "./define.ts";
import { AES_128_GCM } from "./gcm.ts";
import type { Aead } from "./types.ts";

/** AES-128-GCM (NIST SP 800-38D): a 16-byte key, a 12-byte nonce and a 16-byte tag. */
export const aes128Gcm: Aead = /* @__PURE__ */ defineAead(AES_128_GCM, { shortTags: true });
