import { gcm } from "@noble/ciphers/aes.js";
import { nobleBackend } from "./backends.ts";
import { NATIVE_AES_256_GCM, nativeGcm } from "./native_gcm.ts";
import type { Primitive } from "./primitive.ts";

function withNoble(native: Primitive): Primitive {
  return { ...native, backends: { ...native.backends, noble: nobleBackend(gcm) } };
}

/** AES-128-GCM (NIST SP 800-38D). */
export const AES_128_GCM: Primitive = /* @__PURE__ */ withNoble(
  /* @__PURE__ */ nativeGcm(128, "936da5cdb670aed8ea14a15bddf01755dd627a4b"),
);

/** AES-192-GCM (NIST SP 800-38D). */
export const AES_192_GCM: Primitive = /* @__PURE__ */ withNoble(
  /* @__PURE__ */ nativeGcm(192, "e6f82098b12edb468bc75421d6db382837316e45"),
);

/** AES-256-GCM (NIST SP 800-38D). */
export const AES_256_GCM: Primitive = /* @__PURE__ */ withNoble(NATIVE_AES_256_GCM);
