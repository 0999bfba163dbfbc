// SHA-256, HMAC and HKDF for the key schedules of the file formats. They are apart from `hkdf.ts` so
// that a bundle of the streams holds one digest instead of all.
import { hkdf } from "@noble/hashes/hkdf.js";
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import type { Bytes } from "../internal/bytes.ts";

type State = ReturnType<typeof sha256.create>;

/** A state that is never used, and then those that noble has wiped and that can serve again. */
const states: State[] = [];
let taken = 0;
let recycling: typeof sha256 | undefined;

/** SHA-256 for one call of noble's. Making a state takes longer than hashing a key with it. */
function forOneCall(): typeof sha256 {
  taken = 0;
  const create = (): State =>
    states[++taken] = (states[0] ??= sha256.create())._cloneInto(states[taken]);
  return recycling ??= Object.assign((data: Uint8Array) => sha256(data), sha256, { create });
}

/** HMAC-SHA-256. */
export function hmacSha256(key: Uint8Array, data: Uint8Array): Bytes {
  return hmac(forOneCall(), key, data) as Bytes;
}

/** HKDF-SHA-256. */
export function hkdfSha256(
  key: Uint8Array,
  salt: Uint8Array,
  info: Uint8Array,
  length: number,
): Bytes {
  return hkdf(forOneCall(), key, salt, info, length) as Bytes;
}
