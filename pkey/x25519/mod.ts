/**
 * X25519 keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { x25519Codec } from "./codec.ts";

export { decapsulate, derive, encapsulate } from "../operations.ts";

/** X25519 alone. */
export const x25519: KeyAlgorithm<"X25519"> = /* @__PURE__ */ algorithm(x25519Codec);
