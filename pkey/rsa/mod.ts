/**
 * RSA and RSA-PSS keys alone, with their operations.
 *
 * @module
 */
import { algorithm, type KeyAlgorithm } from "../algorithm.ts";
import { rsaCodec, rsaPssCodec } from "./codec.ts";

export { decrypt, encrypt, sign, verify, verifyRecover } from "../operations.ts";

/** RSA alone. */
export const rsa: KeyAlgorithm<"RSA"> = /* @__PURE__ */ algorithm(rsaCodec);
/** RSA-PSS alone. */
export const rsaPss: KeyAlgorithm<"RSA-PSS"> = /* @__PURE__ */ algorithm(rsaPssCodec);
