/**
 * The KDF of X9.63 alone.
 *
 * @module
 */
export { x963kdf, type X963kdfOptions } from "../../kdf/x963kdf.ts";
