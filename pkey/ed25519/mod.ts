/**
 * Ed25519 keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { ed25519Codec } from "./codec.ts";

export { sign, verify } from "../operations.ts";

/** Ed25519 alone. */
export const ed25519: KeyAlgorithm<"Ed25519"> = /* @__PURE__ */ algorithm(ed25519Codec);
