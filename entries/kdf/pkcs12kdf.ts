/**
 * The KDF of PKCS#12 alone.
 *
 * @module
 */
export { pkcs12kdf, type Pkcs12kdfOptions } from "../../kdf/pkcs12kdf.ts";
