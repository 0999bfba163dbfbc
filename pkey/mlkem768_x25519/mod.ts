/**
 * MLKEM768-X25519 keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { hybridCodec } from "./codec.ts";

export { decapsulate, encapsulate } from "../operations.ts";

/** The post-quantum hybrid alone. */
export const mlkem768X25519: KeyAlgorithm<"MLKEM768-X25519"> = /* @__PURE__ */ algorithm(
  hybridCodec,
);
