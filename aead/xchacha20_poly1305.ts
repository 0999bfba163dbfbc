/**
 * XChaCha20-Poly1305 alone.
 *
 * @module
 */
import { defineAead } from "./define.ts";
import { XCHACHA20_POLY1305 } from "./xchacha.ts";
import type { Aead } from "./types.ts";

/** XChaCha20-Poly1305, whose 24-byte nonce is safe to draw at random without limit. */
export const xchacha20Poly1305: Aead = /* @__PURE__ */ defineAead(XCHACHA20_POLY1305, {
  shortTags: true,
});
