import { type EdDSA, eddsa, type EdwardsPoint } from "@noble/curves/abstract/edwards.js";
import { ed25519 as noble, ed25519ctx } from "@noble/curves/ed25519.js";
import { bytesToNumberLE } from "@noble/curves/utils.js";
import { sha512 } from "@noble/hashes/sha2.js";
import { type Bytes, concatBytes, EMPTY, equalBytes, utf8 } from "../../internal/bytes.ts";
import type { RawKeyType } from "../key_type.ts";
import { edwardsType } from "../ecx/edwards.ts";

let overDigest: EdDSA | undefined;

/** What keeps the hashes of the variants apart: dom2 of RFC 8032, section 2. */
function domainOf(instance: string, context: Uint8Array): Bytes {
  if (instance === "Ed25519") return EMPTY;
  const header = Uint8Array.of(instance === "Ed25519ph" ? 1 : 0, context.length);
  return concatBytes(utf8("SigEd25519 no Ed25519 collisions"), header, context);
}

/** noble's own Ed25519ph takes only whole messages (RFC 8032, sections 2 and 5.1.5). */
function ed25519OverDigest(): EdDSA {
  return overDigest ??= eddsa(noble.Point, sha512, {
    prehash: (digest) => digest as Bytes,
    domain: (data, context) => concatBytes(domainOf("Ed25519ph", context), data),
    adjustScalarBytes(bytes) {
      bytes[0] &= 0xf8;
      bytes[31] = bytes[31] & 0x7f | 0x40;
      return bytes as Bytes;
    },
  });
}

/** Section 5.1.7 without the cofactor, as every runtime has it. noble's own verifier has the other. */
function verify(
  instance: string,
  signature: Bytes,
  input: Bytes,
  point: Bytes,
  context: Bytes,
): boolean {
  const { Point } = noble;
  const [r, s] = [signature.subarray(0, 32), bytesToNumberLE(signature.subarray(32))];
  if (s >= Point.Fn.ORDER) return false;
  let signer: EdwardsPoint;
  try {
    signer = Point.fromBytes(point);
  } catch {
    return false;
  }
  const hash = sha512.create().update(domainOf(instance, context)).update(r).update(point);
  const k = Point.Fn.create(bytesToNumberLE(hash.update(input).digest()));
  const expected = Point.BASE.multiplyUnsafe(s).subtract(signer.multiplyUnsafe(k));
  return equalBytes(expected.toBytes(), r);
}

/** Ed25519. The known answer is from RFC 8032, section 7.1. */
export const ed25519: RawKeyType = /* @__PURE__ */ edwardsType({
  name: "Ed25519",
  arc: 112,
  bits: 256,
  privateLength: 32,
  publicLength: 32,
  instances: ["Ed25519", "Ed25519ctx", "Ed25519ph"],
  known: {
    secret: "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60",
    public: "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a",
    result: "e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e065224901555fb8821590a3" +
      "3bacc61e39701cf9b46bd25bf5f0595bbe24655141438e7a100b",
  },
  publicOf: (secret) => noble.getPublicKey(secret),
  noble: (instance) =>
    instance === "Ed25519" ? noble : instance === "Ed25519ctx" ? ed25519ctx : ed25519OverDigest(),
  verify,
  prehash: (message) => sha512(message),
  isWeak(point) {
    const p = noble.Point.Fp.ORDER;
    const y = BigInt.asUintN(255, bytesToNumberLE(point));
    const ofOrderEight = 0x05fc536d880238b13933c6d305acdfd5f098eff289f4c345b027b2c28f95e826n;
    return y <= 1n || y >= p - 1n || y === ofOrderEight || y === p - ofOrderEight;
  },
});
