/**
 * ML-KEM keys alone, with their operations.
 *
 * @module
 */
import { algorithmAt, type KeyAlgorithm } from "../algorithm.ts";
import { ML_KEM_CODECS as SETS } from "./codec.ts";

export { decapsulate, encapsulate } from "../operations.ts";

/** ML-KEM-512 alone. */
export const mlKem512: KeyAlgorithm<"ML-KEM-512"> = /* @__PURE__ */ algorithmAt(SETS, 0);
/** ML-KEM-768 alone. */
export const mlKem768: KeyAlgorithm<"ML-KEM-768"> = /* @__PURE__ */ algorithmAt(SETS, 1);
/** ML-KEM-1024 alone. */
export const mlKem1024: KeyAlgorithm<"ML-KEM-1024"> = /* @__PURE__ */ algorithmAt(SETS, 2);
