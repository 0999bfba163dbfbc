/** The parameter sets of ML-KEM (FIPS 203). */
export type MlKemName = `ML-KEM-${512 | 768 | 1024}`;

/** The parameter sets of ML-DSA (FIPS 204). */
export type MlDsaName = `ML-DSA-${44 | 65 | 87}`;

/** The parameter sets of SLH-DSA (FIPS 205). `s` has small signatures, and `f` signs faster. */
export type SlhDsaName = `SLH-DSA-${"SHA2" | "SHAKE"}-${128 | 192 | 256}${"s" | "f"}`;

/** The options of verifying an ML-DSA or SLH-DSA signature. */
export interface PostQuantumVerifyOptions {
  /** Up to 255 bytes, or text as UTF-8, that the signature is bound to. */
  context?: Uint8Array | string;
}

/** The options of signing with ML-DSA or SLH-DSA. */
export interface PostQuantumSignOptions extends PostQuantumVerifyOptions {
  /** Signs without fresh randomness, so that a message always has the same signature. */
  deterministic?: boolean;
}
