// One short message, beside the runtime's own calls. Each returns ciphertext and tag in one array.
import { Buffer } from "node:buffer";
import { createCipheriv } from "node:crypto";
import { aes256Gcm } from "../aead/mod.ts";
import { randomBytes } from "../internal/bytes.ts";
import { compare, ratio } from "./harness.ts";

const [raw, iv, message] = [32, 12, 64].map(randomBytes);
const key = await aes256Gcm.importKey(raw);
const webKey = await crypto.subtle.importKey("raw", raw, "AES-GCM", false, ["encrypt"]);

const times = await compare("AES-256-GCM, seal 64 bytes", {
  "sealkit": () => key.seal(iv, message),
  "WebCrypto": () => crypto.subtle.encrypt({ name: "AES-GCM", iv }, webKey, message),
  "node:crypto": () => {
    const cipher = createCipheriv("aes-256-gcm", raw, iv);
    return Buffer.concat([cipher.update(message), cipher.final(), cipher.getAuthTag()]);
  },
}, { rounds: 15 });
const fastest = Math.min(times["WebCrypto"], times["node:crypto"]);
ratio("time over the fastest native call", times["sealkit"] / fastest, { atMost: 1.5 });
