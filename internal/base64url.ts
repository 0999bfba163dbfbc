// Unpadded base64url for the JWKs that pass between this code and a provider. It checks nothing, so
// input goes through @scure/base, which a page that only uses a key then need not load.
import type { Bytes } from "./bytes.ts";

/** `bytes`, which are few, as text. */
export function toBase64Url(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes)).replace(/\+/g, "-").replace(/\//g, "_")
    .replace(/=/g, "");
}

/** The bytes of a provider's own `text`. */
export function fromBase64Url(text: string): Bytes {
  const binary = atob(text.replace(/-/g, "+").replace(/_/g, "/"));
  return Uint8Array.from(binary, (letter) => letter.charCodeAt(0));
}
