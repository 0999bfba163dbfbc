/**
 * EC keys alone, with their operations.
 *
 * @module
 */
export { ec } from "../../pkey/algorithms.ts";
export { derive, sign, verify } from "../../pkey/operations.ts";
