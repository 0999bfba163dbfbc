/**
 * The KDF of X9.42 alone.
 *
 * @module
 */
export { x942kdf, type X942kdfOptions } from "../../kdf/x942kdf.ts";
