import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import type { Bytes } from "../internal/bytes.ts";

/**
 * HKDF-SHA-256 for the key schedules of the file formats. It is apart from `hkdf.ts` so that a
 * bundle of the streams holds one digest instead of all.
 */
export function hkdfSha256(
  key: Uint8Array,
  salt: Uint8Array,
  info: Uint8Array,
  length: number,
): Bytes {
  return hkdf(sha256, key, salt, info, length) as Bytes;
}
