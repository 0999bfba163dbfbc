/**
 * The single-step KDF alone.
 *
 * @module
 */
export { sskdf, type SskdfOptions } from "../../kdf/sskdf.ts";
