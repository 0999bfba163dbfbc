/**
 * Diffie-Hellman keys alone, with their operations.
 *
 * @module
 */
export { dh, dhx } from "../../pkey/algorithms.ts";
export { derive } from "../../pkey/operations.ts";
