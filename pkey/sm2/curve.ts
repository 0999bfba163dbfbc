import { type ECDSA, ecdsa, weierstrass } from "@noble/curves/abstract/weierstrass.js";
import { sha256 } from "@noble/hashes/sha2.js";
import type { Curve } from "../ec/curve.ts";

let made: ECDSA | undefined;

/** The curve of GB/T 32918.5. Only noble's points and keys are used, not its ECDSA or the hash. */
export const SM2_CURVE: Curve = {
  name: "SM2",
  openssl: "SM2",
  oid: "1.2.156.10197.1.301",
  bits: 256,
  length: 32,
  noble: () =>
    made ??= ecdsa(
      weierstrass({
        p: 0xfffffffeffffffffffffffffffffffffffffffff00000000ffffffffffffffffn,
        a: 0xfffffffeffffffffffffffffffffffffffffffff00000000fffffffffffffffcn,
        b: 0x28e9fa9e9d9f5e344d5a9e4bcf6509a7f39789f515ab8f92ddbcbd414d940e93n,
        Gx: 0x32c4ae2c1f1981195f9904466a39c9948fe30bbff2660be1715a4589334c74c7n,
        Gy: 0xbc3736a2f4f6779c59bdcee36b692153d0a9877cc62a474002df32e52139f0a0n,
        n: 0xfffffffeffffffffffffffffffffffff7203df6b21c6052b53bbf40939d54123n,
        h: 1n,
      }),
      sha256,
    ),
};
