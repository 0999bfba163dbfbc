/**
 * RSA and RSA-PSS keys alone, with their operations.
 *
 * @module
 */
export { rsa, rsaPss } from "../../pkey/algorithms.ts";
export { decrypt, encrypt, sign, verify, verifyRecover } from "../../pkey/operations.ts";
