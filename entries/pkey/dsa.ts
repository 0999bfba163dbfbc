/**
 * DSA keys alone, with their operations.
 *
 * @module
 */
export { dsa } from "../../pkey/algorithms.ts";
export { sign, verify } from "../../pkey/operations.ts";
