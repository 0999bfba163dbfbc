/**
 * MAC keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { cmacCodec, hmacCodec, poly1305Codec, siphashCodec } from "./codec.ts";

export { sign, verify } from "../operations.ts";

/** HMAC keys alone. */
export const hmac: KeyAlgorithm<"HMAC"> = /* @__PURE__ */ algorithm(hmacCodec);
/** CMAC keys alone. */
export const cmac: KeyAlgorithm<"CMAC"> = /* @__PURE__ */ algorithm(cmacCodec);
/** Poly1305 keys alone. */
export const poly1305: KeyAlgorithm<"Poly1305"> = /* @__PURE__ */ algorithm(poly1305Codec);
/** SipHash keys alone. */
export const siphash: KeyAlgorithm<"SipHash"> = /* @__PURE__ */ algorithm(siphashCodec);
