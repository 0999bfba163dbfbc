/**
 * Ed448 keys alone, with their operations.
 *
 * @module
 */
export { ed448 } from "../../pkey/algorithms.ts";
export { sign, verify } from "../../pkey/operations.ts";
