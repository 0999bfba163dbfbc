/**
 * KBKDF alone.
 *
 * @module
 */
export { kbkdf, type KbkdfOptions } from "../../kdf/kbkdf.ts";
