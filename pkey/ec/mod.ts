/**
 * EC keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { ecCodec } from "./codec.ts";

export { decapsulate, derive, encapsulate, sign, verify } from "../operations.ts";

/** EC, with all its curves, alone. */
export const ec: KeyAlgorithm<"EC"> = /* @__PURE__ */ algorithm(ecCodec);
