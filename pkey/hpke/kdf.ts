// HPKE's KDFs and their labelled calls (RFC 9180, sections 4 and 7.2). The inputs are a few dozen
// bytes, for which noble is as quick as a native call.
import { expand, extract } from "@noble/hashes/hkdf.js";
import { sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import type { CHash } from "@noble/hashes/utils.js";
import { type Bytes, concatBytes, utf8, wipe } from "../../internal/bytes.ts";
import { checkInteger } from "../../internal/options.ts";

/** HKDF with one digest. */
export interface HpkeKdf {
  readonly id: number;
  readonly hash: CHash;
}

export const HKDF_SHA256: HpkeKdf = { id: 1, hash: sha256 };
export const HKDF_SHA384: HpkeKdf = { id: 2, hash: sha384 };
export const HKDF_SHA512: HpkeKdf = { id: 3, hash: sha512 };

/** `value` in two bytes, big-endian. */
export function uint16(value: number): Bytes {
  return Uint8Array.of(value >> 8, value);
}

/** LabeledExtract and LabeledExpand under one `suite_id`. */
export class LabeledKdf {
  readonly #hash: CHash;
  readonly #prefix: Bytes;

  constructor(kdf: HpkeKdf, name: "KEM" | "HPKE", ids: readonly number[]) {
    this.#hash = kdf.hash;
    this.#prefix = concatBytes(utf8(`HPKE-v1${name}`), ...ids.map(uint16));
  }

  extract(salt: Uint8Array, label: string, ikm: Uint8Array): Bytes {
    const labeled = concatBytes(this.#prefix, utf8(label), ikm);
    const key = extract(this.#hash, labeled, salt) as Bytes;
    wipe(labeled);
    return key;
  }

  expand(key: Uint8Array, label: string, info: Uint8Array, length: number): Bytes {
    checkInteger(length, "length", 0, 255 * this.#hash.outputLen);
    const labeled = concatBytes(uint16(length), this.#prefix, utf8(label), info);
    return expand(this.#hash, key, labeled, length) as Bytes;
  }
}
