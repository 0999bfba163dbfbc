import type { ECDSA } from "@noble/curves/abstract/weierstrass.js";

/** A prime curve with cofactor 1. */
export interface Curve {
  /** The name that keys report, such as `P-256`. */
  readonly name: string;
  /** OpenSSL's name, such as `prime256v1`, which `node:crypto` uses too. */
  readonly openssl: string;
  /** The dotted object identifier. */
  readonly oid: string;
  /** The size of the group order. */
  readonly bits: number;
  /** The length in bytes of a coordinate, and of a scalar. */
  readonly length: number;
  /** JWK's `crv`, for the curves that have one. */
  readonly jwk?: string;
  /** WebCrypto's `namedCurve`, for the curves that have one. */
  readonly webcrypto?: string;
  /** noble's implementation. `Point.CURVE()` gives p, a, b, Gx, Gy, n and h. */
  noble(): ECDSA;
}
