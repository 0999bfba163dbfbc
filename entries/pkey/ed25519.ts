/**
 * Ed25519 keys alone, with their operations.
 *
 * @module
 */
export { ed25519 } from "../../pkey/algorithms.ts";
export { sign, verify } from "../../pkey/operations.ts";
