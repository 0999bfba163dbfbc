// The curves of the EC key type.
import { type ECDSA, ecdsa, weierstrass } from "@noble/curves/abstract/weierstrass.js";
import { brainpoolP256r1, brainpoolP384r1, brainpoolP512r1 } from "@noble/curves/misc.js";
import { p256, p384, p521 } from "@noble/curves/nist.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { sha224 } from "@noble/hashes/sha2.js";
import { typeName } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { Curve } from "./curve.ts";

let p224: ECDSA | undefined;

/** noble has the arithmetic for P-224, but not its constants (SP 800-186, 3.2.1.2). */
function nobleP224(): ECDSA {
  return p224 ??= ecdsa(
    weierstrass({
      p: 0xffffffffffffffffffffffffffffffff000000000000000000000001n,
      a: 0xfffffffffffffffffffffffffffffffefffffffffffffffffffffffen,
      b: 0xb4050a850c04b3abf54132565044b0b7d7bfd8ba270b39432355ffb4n,
      Gx: 0xb70e0cbd6bb4bf7f321390b94a03c1d356c21122343280d6115c1d21n,
      Gy: 0xbd376388b5f723fb4c22dfe6cd4375a05a07476444d5819985007e34n,
      n: 0xffffffffffffffffffffffffffff16a2e0b8f03e13dd29455c5c2a3dn,
      h: 1n,
    }),
    sha224,
  );
}

/** Every curve of the EC key type. SM2's is in sm2/curve.ts. */
export const CURVES: readonly Curve[] = [
  {
    name: "P-224",
    openssl: "secp224r1",
    oid: "1.3.132.0.33",
    bits: 224,
    length: 28,
    noble: nobleP224,
  },
  {
    name: "P-256",
    openssl: "prime256v1",
    oid: "1.2.840.10045.3.1.7",
    bits: 256,
    length: 32,
    jwk: "P-256",
    webcrypto: "P-256",
    noble: () => p256,
  },
  {
    name: "P-384",
    openssl: "secp384r1",
    oid: "1.3.132.0.34",
    bits: 384,
    length: 48,
    jwk: "P-384",
    webcrypto: "P-384",
    noble: () => p384,
  },
  {
    name: "P-521",
    openssl: "secp521r1",
    oid: "1.3.132.0.35",
    bits: 521,
    length: 66,
    jwk: "P-521",
    webcrypto: "P-521",
    noble: () => p521,
  },
  {
    name: "secp256k1",
    openssl: "secp256k1",
    oid: "1.3.132.0.10",
    bits: 256,
    length: 32,
    jwk: "secp256k1",
    noble: () => secp256k1,
  },
  {
    name: "brainpoolP256r1",
    openssl: "brainpoolP256r1",
    oid: "1.3.36.3.3.2.8.1.1.7",
    bits: 256,
    length: 32,
    noble: () => brainpoolP256r1,
  },
  {
    name: "brainpoolP384r1",
    openssl: "brainpoolP384r1",
    oid: "1.3.36.3.3.2.8.1.1.11",
    bits: 384,
    length: 48,
    noble: () => brainpoolP384r1,
  },
  {
    name: "brainpoolP512r1",
    openssl: "brainpoolP512r1",
    oid: "1.3.36.3.3.2.8.1.1.13",
    bits: 512,
    length: 64,
    noble: () => brainpoolP512r1,
  },
];

/** Finds a curve by OID, or by its NIST, SEC or OpenSSL name in any letter case. */
export function findCurve(name: string): Curve | undefined {
  const wanted = name.toLowerCase().replace("secp256r1", "p-256");
  return CURVES.find((curve) =>
    [curve.name, curve.openssl, curve.oid].some((known) => known.toLowerCase() === wanted)
  );
}

/** Like {@linkcode findCurve}, for a caller's argument: an unknown name is `UNSUPPORTED`. */
export function getCurve(name: unknown): Curve {
  const curve = typeof name === "string" ? findCurve(name) : undefined;
  if (curve) return curve;
  const known = CURVES.map((curve) => curve.name).join(", ");
  if (typeof name !== "string") {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `curve must be one of ${known}, not ${typeName(name)}`,
    );
  }
  throw new SealkitError(
    "UNSUPPORTED",
    `unknown curve ${JSON.stringify(name.slice(0, 40))}; there are ${known}`,
  );
}
