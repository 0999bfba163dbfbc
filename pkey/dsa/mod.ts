/**
 * DSA keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { dsaCodec } from "./codec.ts";

export { sign, verify } from "../operations.ts";

/** DSA alone. */
export const dsa: KeyAlgorithm<"DSA"> = /* @__PURE__ */ algorithm(dsaCodec);
