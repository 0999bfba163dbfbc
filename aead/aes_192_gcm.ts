/**
 * AES-192-GCM alone.
 *
 * @module
 */
import { defineAead } from "./define.ts";
import { AES_192_GCM } from "./gcm.ts";
import type { Aead } from "./types.ts";

/** AES-192-GCM (NIST SP 800-38D): a 24-byte key, a 12-byte nonce and a 16-byte tag. */
export const aes192Gcm: Aead = /* @__PURE__ */ defineAead(AES_192_GCM, { shortTags: true });
