import { gcmsiv } from "@noble/ciphers/aes.js";
import { nobleBackend } from "./backends.ts";
import type { Primitive } from "./primitive.ts";

/** AES-GCM-SIV (RFC 8452), which neither WebCrypto nor Node's crypto module offers. */
export function aesGcmSiv(bits: 128 | 256): Primitive {
  return {
    name: `aes-${bits}-gcm-siv`,
    keyLength: bits / 8,
    nonceLength: 12,
    workload: "aes-gcm-siv",
    backends: { noble: nobleBackend(gcmsiv) },
  };
}
