/**
 * PBKDF2 alone.
 *
 * @module
 */
export { pbkdf2, type Pbkdf2Options } from "../../kdf/pbkdf2.ts";
