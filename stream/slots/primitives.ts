// The AES and SHA-256 of the sealed format. package.json's `browser` field swaps this file for
// primitives_browser.ts. Hashing is never WebCrypto's here, as a trip to its threads takes longer.
import { sha256 } from "@noble/hashes/sha2.js";
import { NATIVE_AES_256_GCM } from "../../aead/native_gcm.ts";
import type { Primitive } from "../../aead/primitive.ts";
import { type Bytes, equalBytes, utf8 } from "../../internal/bytes.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import type { MaybePromise } from "../../internal/promises.ts";
import { runtime } from "../../internal/runtime.ts";
import { hkdfSha256, hmacSha256 } from "../../kdf/hkdf_sha256.ts";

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

const NOBLE = { hmac: hmacSha256, hkdf: hkdfSha256 };

const NODE: typeof NOBLE = {
  hmac: (key, data) => nodeCrypto().createHmac("sha256", key).update(data).digest() as Bytes,
  hkdf: (...inputs) => new Uint8Array(nodeCrypto().hkdfSync("sha256", ...inputs)),
};

function agreesWithNoble(native: typeof NOBLE): boolean {
  const seed = utf8("sealkit");
  const answer = ({ hmac, hkdf }: typeof NOBLE): Bytes => hmac(hkdf(seed, seed, seed, 64), seed);
  try {
    return equalBytes(answer(native), answer(NOBLE));
  } catch {
    return false;
  }
}

let chosen: typeof NOBLE | undefined;

/** On Deno and Node, one call into the runtime takes as long as noble takes for the hashing. */
function fastest(): typeof NOBLE {
  return chosen ??= runtime() === "bun" && agreesWithNoble(NODE) ? NODE : NOBLE;
}

/** The hashing of headers and slots. */
export const STREAM_SHA256: Hashing = {
  digest: (data) => sha256(data) as Bytes,
  hmac: (key, data) => fastest().hmac(key, data),
  hkdf: (key, salt, info, length) => fastest().hkdf(key, salt, info, length),
};
