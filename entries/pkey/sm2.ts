/**
 * SM2 keys alone, with their operations.
 *
 * @module
 */
export { sm2 } from "../../pkey/algorithms.ts";
export { decrypt, encrypt, sign, verify } from "../../pkey/operations.ts";
