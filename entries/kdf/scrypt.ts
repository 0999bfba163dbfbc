/**
 * scrypt alone.
 *
 * @module
 */
export { scrypt, type ScryptOptions } from "../../kdf/scrypt.ts";
