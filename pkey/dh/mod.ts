/**
 * Diffie-Hellman keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { dhCodec, dhxCodec } from "./codec.ts";

export { derive } from "../operations.ts";

/** Diffie-Hellman by PKCS#3 alone. */
export const dh: KeyAlgorithm<"DH"> = /* @__PURE__ */ algorithm(dhCodec);
/** Diffie-Hellman by X9.42 alone. */
export const dhx: KeyAlgorithm<"DHX"> = /* @__PURE__ */ algorithm(dhxCodec);
