// Every browser and edge worker has AES-256-GCM and SHA-256 in WebCrypto. noble's would add half
// to the streams' bundle.
import { type Bytes, EMPTY } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { subtle } from "../../internal/runtime.ts";
import type { Hashing } from "./primitives.ts";

export { NATIVE_AES_256_GCM as STREAM_AES } from "../../aead/native_gcm.ts";

const hash = "SHA-256";

async function digest(data: Bytes): Promise<Bytes> {
  return new Uint8Array(await subtle().digest(hash, data));
}

async function hmac(key: Bytes, data: Bytes): Promise<Bytes> {
  const imported = await subtle().importKey("raw", key, { name: "HMAC", hash }, false, ["sign"]);
  return new Uint8Array(await subtle().sign("HMAC", imported, data));
}

async function hkdf(key: Bytes, salt: Bytes, info: Bytes, length: number): Promise<Bytes> {
  const imported = await subtle().importKey("raw", key, "HKDF", false, ["deriveBits"]);
  const algorithm = { name: "HKDF", hash, salt, info };
  return new Uint8Array(await subtle().deriveBits(algorithm, imported, 8 * length));
}

/** Chains all three. The answer is the first bytes of what OpenSSL gives. */
async function selfTest(): Promise<boolean> {
  const seed = await digest(EMPTY);
  const tag = await hmac(await hkdf(seed, seed, seed, 64), seed);
  return tag.subarray(0, 8).join() === "137,39,150,65,53,218,40,77";
}

/** The hashing of headers and slots. Each use includes HKDF, so that makes the first-use check. */
export const STREAM_SHA256: Hashing = {
  digest,
  hmac,
  async hkdf(key, salt, info, length): Promise<Bytes> {
    const derived = await hkdf(key, salt, info, length);
    if (await passesSelfTest("webcrypto stream hashing", selfTest)) return derived;
    throw new SealkitError("UNSUPPORTED", "WebCrypto's SHA-256 does not work here");
  },
};
