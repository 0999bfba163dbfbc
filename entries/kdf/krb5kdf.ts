/**
 * KRB5KDF alone.
 *
 * @module
 */
export { krb5kdf, type Krb5kdfOptions } from "../../kdf/krb5kdf.ts";
