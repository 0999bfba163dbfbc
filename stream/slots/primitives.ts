// The AES and SHA-256 of the sealed format. package.json's `browser` field swaps this file for
// primitives_browser.ts. Hashing is noble's here, as a trip to WebCrypto's threads takes longer.
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { NATIVE_AES_256_GCM } from "../../aead/native_gcm.ts";
import type { Primitive } from "../../aead/primitive.ts";
import type { Bytes } from "../../internal/bytes.ts";
import type { MaybePromise } from "../../internal/promises.ts";
import { hkdfSha256 } from "../../kdf/hkdf_sha256.ts";

/** SHA-256 and what is built on it. The arguments must stay unchanged until there is a result. */
export interface Hashing {
  digest(data: Bytes): MaybePromise<Bytes>;
  hmac(key: Bytes, data: Bytes): MaybePromise<Bytes>;
  hkdf(key: Bytes, salt: Bytes, info: Bytes, length: number): MaybePromise<Bytes>;
}

function withLazyNoble(native: Primitive): Primitive {
  const noble: Primitive["backends"]["noble"] = async (key) =>
    (await import("../../aead/gcm.ts")).AES_256_GCM.backends.noble!(key);
  return { ...native, backends: { ...native.backends, noble } };
}

/** AES-256-GCM for streams. noble's is seldom wanted and slow to load, so it is loaded on demand. */
export const STREAM_AES: Primitive = /* @__PURE__ */ withLazyNoble(NATIVE_AES_256_GCM);

/** The hashing of headers and slots. */
export const STREAM_SHA256: Hashing = {
  digest: (data) => sha256(data) as Bytes,
  hmac: (key, data) => hmac(sha256, key, data) as Bytes,
  hkdf: hkdfSha256,
};
