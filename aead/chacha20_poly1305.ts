/**
 * ChaCha20-Poly1305 alone.
 *
 * @module
 */
import { defineAead } from "./define.ts";
import { CHACHA20_POLY1305 } from "./chacha.ts";
import type { Aead } from "./types.ts";

/** ChaCha20-Poly1305 (RFC 8439): a 32-byte key, a 12-byte nonce and a 16-byte tag. */
export const chacha20Poly1305: Aead = /* @__PURE__ */ defineAead(CHACHA20_POLY1305, {
  shortTags: true,
});
