import { coordinateOf, type MontgomeryType, montgomeryType } from "../ecx/montgomery.ts";
import { HKDF_SHA512 } from "../hpke/kdf.ts";
import { lazy } from "../lazy.ts";

/** X448. The known answer is from RFC 7748, section 6.2. */
export const x448: MontgomeryType = /* @__PURE__ */ montgomeryType({
  name: "X448",
  arc: 111,
  bits: 448,
  privateLength: 56,
  publicLength: 56,
  base: 5,
  known: {
    secret: "9a8f4925d1519f5775cf46b04b5800d4ee9ee8bae8bc5565d498c28dd9c9baf574a941974489" +
      "7391006382a6f127ab1d9ac2d8c0a598726b",
    public: "9b08f7cc31b7e3e67d22d5aea121074a273bd2b83de09c63faa73d2c22c5d9bbc836647241d9" +
      "53d40c5b12da88120d53177f80e532c41fa0",
    result: "07fff4181ac6cc95ec1c16a94a0f74d12da232ce40a77552281d282bb60c0b56fd2464c33554" +
      "3936521c24403085d59a449a5037514a879d",
  },
  knownPeer: "3eb7a829b0cd20f5bcfc0b599b6feccf6da4627107bdb0d4f345b43027d8b972fc3e34fb4232" +
    "a13ca706dcb57aec3dae07bdc1c67bf33609",
  kem: [0x21, HKDF_SHA512],
  noble: /* @__PURE__ */ lazy(async () => (await import("./noble.ts")).x448),
  // The points of small order have u = -1, 0 or 1.
  isWeak: (point) => (coordinateOf(point) + 1n) % (2n ** 448n - 2n ** 224n - 1n) <= 2n,
});
