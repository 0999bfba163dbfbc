// package.json's `browser` field swaps this file for aes_browser.ts.
import { NATIVE_AES_256_GCM } from "../aead/native_gcm.ts";
import type { Primitive } from "../aead/primitive.ts";

function withLazyNoble(native: Primitive): Primitive {
  const noble: Primitive["backends"]["noble"] = async (key) =>
    (await import("../aead/gcm.ts")).AES_256_GCM.backends.noble!(key);
  return { ...native, backends: { ...native.backends, noble } };
}

/** AES-256-GCM for streams. noble's is seldom wanted and slow to load, so it is loaded on demand. */
export const STREAM_AES: Primitive = /* @__PURE__ */ withLazyNoble(NATIVE_AES_256_GCM);
