/**
 * HKDF alone.
 *
 * @module
 */
export {
  hkdf,
  hkdfExpand,
  type HkdfExpandOptions,
  hkdfExtract,
  type HkdfExtractOptions,
  type HkdfOptions,
} from "../../kdf/hkdf.ts";
