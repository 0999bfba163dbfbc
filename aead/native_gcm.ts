import { ffiBackend, nodeBackend, webcryptoBackend } from "./backends.ts";
import type { Primitive } from "./primitive.ts";

/** AES-GCM without noble, for code that should not load its tables. */
export function nativeGcm(bits: number, knownAnswer: string): Primitive {
  const name = `aes-${bits}-gcm`;
  return {
    name,
    keyLength: bits / 8,
    nonceLength: 12,
    workload: "aes-gcm",
    backends: {
      ffi: ffiBackend(name),
      webcrypto: webcryptoBackend("AES-GCM", "raw"),
      node: nodeBackend(name),
    },
    knownAnswer,
  };
}

/** AES-256-GCM on the runtime's own providers. */
export const NATIVE_AES_256_GCM: Primitive = /* @__PURE__ */ nativeGcm(
  256,
  "4703d41856a8886dc188f8d4dac7f97d07e1aa4a",
);
