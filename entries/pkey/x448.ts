/**
 * X448 keys alone, with their operations.
 *
 * @module
 */
export { x448 } from "../../pkey/algorithms.ts";
export { derive } from "../../pkey/operations.ts";
