/** The options of generating DSA parameters, or a key along with new parameters. */
export interface DsaParameterOptions {
  /** The size of the prime p, from 512 to 10,000. The default is 2048. */
  bits?: number;
  /** The size of the prime q. The default is 224 for 2048 bits, 256 above and 160 below. */
  subgroupBits?: 160 | 224 | 256;
  /** The digest that expands the seed. The default is the SHA-1 or SHA-2 that is as long as q. */
  digest?: string;
  /** Repeats an earlier generation, to validate its result. It is at least as long as q. */
  seed?: Uint8Array;
  /** From 0 to 255. If set, the generator too is derived from the seed, and can be validated. */
  index?: number;
  /** The standard that derives the primes. The default is `fips186-4`. */
  method?: "fips186-4" | "fips186-2";
  /** Allows fewer than 2048 bits, and a subgroup of 160. */
  allowWeakSize?: boolean;
}

/** The options of generating a DSA key from parameters. */
export interface DsaKeyOptions {
  /** Allows parameters of fewer than 2048 bits. */
  allowWeakSize?: boolean;
}

/** The options of verifying a DSA signature. */
export interface DsaVerifyOptions {
  /** The digest. The default is SHA256. */
  digest?: string;
  /** Whether the data is a ready digest. If `digest` is named, it must have that length. */
  prehashed?: boolean;
  /** `der`, the default, or r and s side by side. */
  encoding?: "der" | "p1363";
}

/** The options of making a DSA signature. */
export interface DsaSignOptions extends DsaVerifyOptions {
  /** `true` insists on the nonce of RFC 6979, and `false` on a random one. Unset, it may be either. */
  deterministic?: boolean;
}
