// The parameter sets of ML-DSA (FIPS 204, table 2).
import type { Signer } from "@noble/post-quantum/utils.js";
import { EMPTY } from "../../internal/bytes.ts";
import type { Codec } from "../encoding/forms.ts";
import { lazy } from "../lazy.ts";
import { postQuantumCodec } from "../post_quantum/codec.ts";
import { postQuantumType } from "../post_quantum/keys.ts";
import type { ParameterSet } from "../post_quantum/secret.ts";
import { SIGNATURES } from "../post_quantum/signatures.ts";

const SETS = {
  44: { arc: 17, expandedLength: 2560, publicLength: 1312, outputLength: 2420 },
  65: { arc: 18, expandedLength: 4032, publicLength: 1952, outputLength: 3309 },
  87: { arc: 19, expandedLength: 4896, publicLength: 2592, outputLength: 4627 },
};

function parameterSet(size: keyof typeof SETS): ParameterSet<Signer> {
  const { arc, ...lengths } = SETS[size];
  return {
    ...lengths,
    name: `ML-DSA-${size}`,
    oid: `2.16.840.1.101.3.4.3.${arc}`,
    bits: 8 * lengths.publicLength,
    seedLength: 32,
    storesSeed: true,
    trial: () => parameterSet(size),
    noble: lazy(async () => (await import("@noble/post-quantum/ml-dsa.js"))[`ml_dsa${size}`]),
    isSound: (noble, expanded, publicKey) =>
      noble.verify(noble.sign(EMPTY, expanded), EMPTY, publicKey),
  };
}

/** ML-DSA-44, ML-DSA-65 and ML-DSA-87. */
export const ML_DSA_CODECS: readonly Codec[] = /* @__PURE__ */ ([44, 65, 87] as const)
  .map((size) => postQuantumCodec(postQuantumType(parameterSet(size), SIGNATURES)));
