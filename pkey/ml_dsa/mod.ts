/**
 * ML-DSA keys alone, with their operations.
 *
 * @module
 */
import { algorithmAt, type KeyAlgorithm } from "../algorithm.ts";
import { ML_DSA_CODECS as SETS } from "./codec.ts";

export { sign, verify } from "../operations.ts";

/** ML-DSA-44 alone. */
export const mlDsa44: KeyAlgorithm<"ML-DSA-44"> = /* @__PURE__ */ algorithmAt(SETS, 0);
/** ML-DSA-65 alone. */
export const mlDsa65: KeyAlgorithm<"ML-DSA-65"> = /* @__PURE__ */ algorithmAt(SETS, 1);
/** ML-DSA-87 alone. */
export const mlDsa87: KeyAlgorithm<"ML-DSA-87"> = /* @__PURE__ */ algorithmAt(SETS, 2);
