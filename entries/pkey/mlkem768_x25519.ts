/**
 * MLKEM768-X25519 keys alone.
 *
 * @module
 */
export { mlkem768X25519 } from "../../pkey/algorithms.ts";
