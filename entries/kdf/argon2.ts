/**
 * Argon2 alone.
 *
 * @module
 */
export { argon2d, argon2i, argon2id, type Argon2Options } from "../../kdf/argon2.ts";
