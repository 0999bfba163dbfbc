// Hashes of whole parts, natively where that can be had.
import { md5 as nobleMd5 } from "@noble/hashes/legacy.js";
import type { Bytes } from "../../internal/bytes.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { subtle } from "../../internal/runtime.ts";

type Hash = (bytes: Bytes) => Promise<ArrayBuffer | Uint8Array>;

/** workerd's WebCrypto has MD5, as an extension. OpenSSL in FIPS mode has none. */
const NATIVE_MD5: Record<string, Hash> = {
  node: (bytes) => Promise.resolve(nodeCrypto().createHash("md5").update(bytes).digest()),
  webcrypto: (bytes) => subtle().digest("MD5", bytes),
};

/** The checksum of a body: `Content-MD5` is the one that every store checks on a part. */
export async function md5(bytes: Bytes): Promise<Bytes> {
  for (const [name, hash] of Object.entries(NATIVE_MD5)) {
    // RFC 1321, appendix A.5.
    const check = async (): Promise<boolean> =>
      new Uint8Array(await hash(Uint8Array.of(0x61))).join() ===
        "12,193,117,185,192,241,182,168,49,195,153,226,105,119,38,97";
    if (await passesSelfTest(`${name} md5`, check)) return new Uint8Array(await hash(bytes));
  }
  return nobleMd5(bytes) as Bytes;
}

/** SHA-256. */
export async function sha256(bytes: Bytes): Promise<Bytes> {
  return new Uint8Array(await subtle().digest("SHA-256", bytes));
}
