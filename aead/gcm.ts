import { gcm } from "@noble/ciphers/aes.js";
import { nobleBackend, nodeBackend, webcryptoBackend } from "./backends.ts";
import type { Primitive } from "./primitive.ts";

function nativeGcm(bits: number, knownAnswer: string): Primitive {
  const name = `aes-${bits}-gcm`;
  return {
    name,
    keyLength: bits / 8,
    nonceLength: 12,
    workload: "aes-gcm",
    backends: { webcrypto: webcryptoBackend("AES-GCM", "raw"), node: nodeBackend(name) },
    knownAnswer,
  };
}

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

/** {@linkcode AES_256_GCM} without noble, for a bundle that should not hold it. */
export const NATIVE_AES_256_GCM: Primitive = /* @__PURE__ */ nativeGcm(
  256,
  "4703d41856a8886dc188f8d4dac7f97d07e1aa4a",
);

/** AES-256-GCM (NIST SP 800-38D). */
export const AES_256_GCM: Primitive = /* @__PURE__ */ withNoble(NATIVE_AES_256_GCM);
