/**
 * The KDF of TLS 1.3 alone.
 *
 * @module
 */
export { tls13Kdf, type Tls13KdfOptions } from "../../kdf/tls13_kdf.ts";
