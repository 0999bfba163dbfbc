/**
 * Ed448 keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { ed448Codec } from "./codec.ts";

export { sign, verify } from "../operations.ts";

/** Ed448 alone. */
export const ed448: KeyAlgorithm<"Ed448"> = /* @__PURE__ */ algorithm(ed448Codec);
