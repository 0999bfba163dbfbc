/**
 * SLH-DSA keys alone, with their operations.
 *
 * @module
 */
import { algorithmAt, type KeyAlgorithm } from "../algorithm.ts";
import { SLH_DSA_CODECS as SETS } from "./codec.ts";

export { sign, verify } from "../operations.ts";

/** SLH-DSA-SHA2-128s alone. */
export const slhDsaSha2_128s: KeyAlgorithm<"SLH-DSA-SHA2-128s"> = /* @__PURE__ */ algorithmAt(
  SETS,
  0,
);
/** SLH-DSA-SHA2-128f alone. */
export const slhDsaSha2_128f: KeyAlgorithm<"SLH-DSA-SHA2-128f"> = /* @__PURE__ */ algorithmAt(
  SETS,
  1,
);
/** SLH-DSA-SHA2-192s alone. */
export const slhDsaSha2_192s: KeyAlgorithm<"SLH-DSA-SHA2-192s"> = /* @__PURE__ */ algorithmAt(
  SETS,
  2,
);
/** SLH-DSA-SHA2-192f alone. */
export const slhDsaSha2_192f: KeyAlgorithm<"SLH-DSA-SHA2-192f"> = /* @__PURE__ */ algorithmAt(
  SETS,
  3,
);
/** SLH-DSA-SHA2-256s alone. */
export const slhDsaSha2_256s: KeyAlgorithm<"SLH-DSA-SHA2-256s"> = /* @__PURE__ */ algorithmAt(
  SETS,
  4,
);
/** SLH-DSA-SHA2-256f alone. */
export const slhDsaSha2_256f: KeyAlgorithm<"SLH-DSA-SHA2-256f"> = /* @__PURE__ */ algorithmAt(
  SETS,
  5,
);
/** SLH-DSA-SHAKE-128s alone. */
export const slhDsaShake_128s: KeyAlgorithm<"SLH-DSA-SHAKE-128s"> = /* @__PURE__ */ algorithmAt(
  SETS,
  6,
);
/** SLH-DSA-SHAKE-128f alone. */
export const slhDsaShake_128f: KeyAlgorithm<"SLH-DSA-SHAKE-128f"> = /* @__PURE__ */ algorithmAt(
  SETS,
  7,
);
/** SLH-DSA-SHAKE-192s alone. */
export const slhDsaShake_192s: KeyAlgorithm<"SLH-DSA-SHAKE-192s"> = /* @__PURE__ */ algorithmAt(
  SETS,
  8,
);
/** SLH-DSA-SHAKE-192f alone. */
export const slhDsaShake_192f: KeyAlgorithm<"SLH-DSA-SHAKE-192f"> = /* @__PURE__ */ algorithmAt(
  SETS,
  9,
);
/** SLH-DSA-SHAKE-256s alone. */
export const slhDsaShake_256s: KeyAlgorithm<"SLH-DSA-SHAKE-256s"> = /* @__PURE__ */ algorithmAt(
  SETS,
  10,
);
/** SLH-DSA-SHAKE-256f alone. */
export const slhDsaShake_256f: KeyAlgorithm<"SLH-DSA-SHAKE-256f"> = /* @__PURE__ */ algorithmAt(
  SETS,
  11,
);
