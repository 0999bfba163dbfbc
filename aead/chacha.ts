import { ffiBackend, nodeBackend, webcryptoBackend } from "./backends.ts";
import type { Backend, Primitive } from "./primitive.ts";

let noble: Backend | undefined;

async function loadNoble(): Promise<Backend> {
  return noble = (await import("./chacha_noble.ts")).nobleChacha;
}

/** ChaCha20-Poly1305 (RFC 8439). */
export const CHACHA20_POLY1305: Primitive = {
  name: "chacha20-poly1305",
  keyLength: 32,
  nonceLength: 12,
  workload: "chacha20-poly1305",
  backends: {
    ffi: /* @__PURE__ */ ffiBackend("chacha20-poly1305"),
    webcrypto: /* @__PURE__ */ webcryptoBackend("ChaCha20-Poly1305", "raw-secret"),
    node: /* @__PURE__ */ nodeBackend("chacha20-poly1305"),
    noble: (key) => noble ? noble(key) : loadNoble().then((backend) => backend(key)),
  },
  knownAnswer: "89fa0a033ff1806ad9a2c266909012b1e73ab134",
};
