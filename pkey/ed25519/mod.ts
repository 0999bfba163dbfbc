/**
 * Ed25519 keys alone, with their operations.
 *
 * @module
 */
import { algorithmOf, type KeyAlgorithm } from "../algorithm.ts";
import { lazy } from "../lazy.ts";
import { ed25519 as type } from "./ed25519.ts";

export { sign, verify } from "../operations.ts";

/** Ed25519 alone. */
export const ed25519: KeyAlgorithm<"Ed25519"> = /* @__PURE__ */ algorithmOf(
  type,
  /* @__PURE__ */ lazy(async () => (await import("./codec.ts")).ed25519Codec),
);
