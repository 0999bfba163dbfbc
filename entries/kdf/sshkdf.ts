/**
 * SSHKDF alone.
 *
 * @module
 */
export { sshkdf, type SshkdfOptions } from "../../kdf/sshkdf.ts";
