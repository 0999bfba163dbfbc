// Loaded only where the runtime has no ChaCha20-Poly1305 of its own.
import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { nobleBackend } from "./backends.ts";
import type { Backend } from "./primitive.ts";

/** ChaCha20-Poly1305 in JavaScript. */
export const nobleChacha: Backend = /* @__PURE__ */ nobleBackend(chacha20poly1305);
