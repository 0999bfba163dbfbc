/**
 * X25519 keys alone, with their operations.
 *
 * @module
 */
export { x25519 } from "../../pkey/algorithms.ts";
export { derive } from "../../pkey/operations.ts";
