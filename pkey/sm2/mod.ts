/**
 * SM2 keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { sm2Codec } from "./codec.ts";

export { decrypt, encrypt, sign, verify } from "../operations.ts";

/** SM2 alone. */
export const sm2: KeyAlgorithm<"SM2"> = /* @__PURE__ */ algorithm(sm2Codec);
