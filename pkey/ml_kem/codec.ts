// The parameter sets of ML-KEM (FIPS 203, table 3).
import type { KEM } from "@noble/post-quantum/utils.js";
import { equalBytes } from "../../internal/bytes.ts";
import type { Codec } from "../encoding/forms.ts";
import { lazy } from "../lazy.ts";
import { postQuantumCodec } from "../post_quantum/codec.ts";
import { postQuantumType } from "../post_quantum/keys.ts";
import type { ParameterSet } from "../post_quantum/secret.ts";
import { ENCAPSULATION } from "./kem.ts";

function parameterSet(size: 512 | 768 | 1024): ParameterSet<KEM> {
  const k = size / 256;
  return {
    name: `ML-KEM-${size}`,
    oid: `2.16.840.1.101.3.4.4.${k - 1}`,
    bits: size,
    seedLength: 64,
    expandedLength: 768 * k + 96,
    publicLength: 384 * k + 32,
    outputLength: { 512: 768, 768: 1088, 1024: 1568 }[size],
    storesSeed: true,
    trial: () => parameterSet(size),
    noble: lazy(async () => (await import("@noble/post-quantum/ml-kem.js"))[`ml_kem${size}`]),
    isSound(noble, expanded, publicKey) {
      const { sharedSecret, cipherText } = noble.encapsulate(publicKey);
      return equalBytes(noble.decapsulate(cipherText, expanded), sharedSecret);
    },
  };
}

function mlKemCodec(size: 512 | 768 | 1024): Codec {
  return postQuantumCodec(postQuantumType(parameterSet(size), ENCAPSULATION));
}

/** ML-KEM-512, ML-KEM-768 and ML-KEM-1024. */
export const ML_KEM_CODECS: readonly Codec[] = /* @__PURE__ */ ([512, 768, 1024] as const)
  .map(mlKemCodec);
