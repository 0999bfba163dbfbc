/**
 * MAC keys alone, with their operations.
 *
 * @module
 */
export { cmac, hmac, poly1305, siphash } from "../../pkey/algorithms.ts";
export { sign, verify } from "../../pkey/operations.ts";
