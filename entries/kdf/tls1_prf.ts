/**
 * The PRF of TLS 1.0 to 1.2 alone.
 *
 * @module
 */
export { tls1Prf, type Tls1PrfOptions } from "../../kdf/tls1_prf.ts";
