/**
 * X448 keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { x448Codec } from "./codec.ts";

export { decapsulate, derive, encapsulate } from "../operations.ts";

/** X448 alone. */
export const x448: KeyAlgorithm<"X448"> = /* @__PURE__ */ algorithm(x448Codec);
