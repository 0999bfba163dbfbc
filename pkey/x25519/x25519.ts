import { coordinateOf, type MontgomeryType, montgomeryType } from "../ecx/montgomery.ts";
import { HKDF_SHA256 } from "../hpke/kdf.ts";
import { lazy } from "../lazy.ts";

/** Whether `point` is one of the five u-coordinates of small order on the curve and its twist. */
function isWeak(point: Uint8Array): boolean {
  const p = 2n ** 255n - 19n;
  const u = BigInt.asUintN(255, coordinateOf(point)) % p;
  return u <= 1n || u === p - 1n ||
    u === 0x00b8495f16056286fdb1329ceb8d09da6ac49ff1fae35616aeb8413b7c7aebe0n ||
    u === 0x57119fd0dd4e22d8868e1c58c45c44045bef839c55b1d0b1248c50a3bc959c5fn;
}

/** X25519. The known answer is from RFC 7748, section 6.1. */
export const x25519: MontgomeryType = /* @__PURE__ */ montgomeryType({
  name: "X25519",
  arc: 110,
  bits: 253,
  privateLength: 32,
  publicLength: 32,
  base: 9,
  known: {
    secret: "77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a",
    public: "8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a",
    result: "4a5d9d5ba4ce2de1728e3bf480350f25e07e21c947d19e3376f09b3c1e161742",
  },
  knownPeer: "de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f",
  kem: [0x20, HKDF_SHA256],
  noble: /* @__PURE__ */ lazy(async () => (await import("./noble.ts")).x25519),
  isWeak,
});
