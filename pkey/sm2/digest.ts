import type { Bytes } from "../../internal/bytes.ts";
import { getDigest } from "../../internal/digests.ts";
import { sm3, SM3_LENGTH } from "../../internal/sm3.ts";

/** A digest for SM2, the only key type that takes SM3. */
export interface Sm2Digest {
  readonly name: string;
  readonly length: number;
  hash(message: Uint8Array): Bytes;
}

/** The digest that a caller's option names, or SM3. */
export function sm2Digest(option: unknown = "SM3"): Sm2Digest {
  if (typeof option === "string" && /^(sm3|1\.2\.156\.10197\.1\.401)$/i.test(option)) {
    return { name: "SM3", length: SM3_LENGTH, hash: sm3 };
  }
  const { name, hash } = getDigest(option);
  return { name, length: hash.outputLen, hash };
}
