// The parameter sets of SLH-DSA (FIPS 205, table 2).
import type { Signer } from "@noble/post-quantum/utils.js";
import type { Codec } from "../encoding/forms.ts";
import { lazy } from "../lazy.ts";
import { postQuantumCodec } from "../post_quantum/codec.ts";
import { postQuantumType } from "../post_quantum/keys.ts";
import type { ParameterSet } from "../post_quantum/secret.ts";
import { SIGNATURES } from "../post_quantum/signatures.ts";

/** The length of a signature, in the order of the object identifiers. */
const SIZES = {
  "128s": 7856,
  "128f": 17088,
  "192s": 16224,
  "192f": 35664,
  "256s": 29792,
  "256f": 49856,
};
type Size = keyof typeof SIZES;

function parameterSet(hash: "sha2" | "shake", size: Size): ParameterSet<Signer> {
  const n = parseInt(size) / 8;
  const arc = (hash === "sha2" ? 20 : 26) + Object.keys(SIZES).indexOf(size);
  return {
    name: `SLH-DSA-${hash === "sha2" ? "SHA2" : "SHAKE"}-${size}`,
    oid: `2.16.840.1.101.3.4.3.${arc}`,
    bits: 16 * n,
    seedLength: 3 * n,
    expandedLength: 4 * n,
    publicLength: 2 * n,
    outputLength: SIZES[size],
    storesSeed: false,
    trial: () => parameterSet(hash, "128f"),
    noble: lazy(async () =>
      (await import("@noble/post-quantum/slh-dsa.js"))[`slh_dsa_${hash}_${size}`]
    ),
    // To work out the root again takes as long as generating a key, so only checkKey does.
    isSound: () => true,
  };
}

/** The six sets with SHA-2, and then the six with SHAKE. */
export const SLH_DSA_CODECS: readonly Codec[] = /* @__PURE__ */ (["sha2", "shake"] as const)
  .flatMap((hash) =>
    (Object.keys(SIZES) as Size[]).map((size) =>
      postQuantumCodec(postQuantumType(parameterSet(hash, size), SIGNATURES))
    )
  );
