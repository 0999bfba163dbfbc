import { type EdDSA, eddsa } from "@noble/curves/abstract/edwards.js";
import { ed448 as noble } from "@noble/curves/ed448.js";
import { bytesToNumberLE } from "@noble/curves/utils.js";
import { shake256 } from "@noble/hashes/sha3.js";
import { type Bytes, concatBytes, utf8 } from "../../internal/bytes.ts";
import type { RawKeyType } from "../key_type.ts";
import { edwardsType } from "../ecx/edwards.ts";

let overDigest: EdDSA | undefined;

/** noble's own Ed448ph takes only whole messages (RFC 8032, sections 2 and 5.2.5). */
function ed448OverDigest(): EdDSA {
  return overDigest ??= eddsa(noble.Point, (data) => shake256(data, { dkLen: 114 }), {
    prehash: (digest) => digest as Bytes,
    domain: (data, context) =>
      concatBytes(utf8("SigEd448"), Uint8Array.of(1, context.length), context, data),
    adjustScalarBytes(bytes) {
      bytes[0] &= 0xfc;
      bytes[55] |= 0x80;
      bytes[56] = 0;
      return bytes as Bytes;
    },
  });
}

function nobleOf(instance: string): EdDSA {
  return instance === "Ed448" ? noble : ed448OverDigest();
}

/** Ed448. The known answer is from RFC 8032, section 7.4. */
export const ed448: RawKeyType = /* @__PURE__ */ edwardsType({
  name: "Ed448",
  arc: 113,
  bits: 456,
  privateLength: 57,
  publicLength: 57,
  instances: ["Ed448", "Ed448ph"],
  known: {
    secret: "6c82a562cb808d10d632be89c8513ebf6c929f34ddfa8c9f63c9960ef6e348a3528c8a3fcc2f" +
      "044e39a3fc5b94492f8f032e7549a20098f95b",
    public: "5fd7449b59b461fd2ce787ec616ad46a1da1342485a70e1f8a0ea75d80e96778edf124769b46" +
      "c7061bd6783df1e50f6cd1fa1abeafe8256180",
    result: "533a37f6bbe457251f023c0d88f976ae2dfb504a843e34d2074fd823d41a591f2b233f034f62" +
      "8281f2fd7a22ddd47d7828c59bd0a21bfd3980ff0d2028d4b18a9df63e006c5d1c2d345b925d" +
      "8dc00b4104852db99ac5c7cdda8530a113a0f4dbb61149f05a7363268c71d95808ff2e652600",
  },
  publicOf: (secret) => noble.getPublicKey(secret),
  noble: nobleOf,
  verify: (instance, signature, input, point, context) =>
    nobleOf(instance).verify(signature, input, point, { context, zip215: false }),
  stricterOn: "deno",
  prehash: (message) => shake256(message, { dkLen: 64 }),
  isWeak(point) {
    const y = BigInt.asUintN(455, bytesToNumberLE(point));
    return y <= 1n || y >= noble.Point.Fp.ORDER - 1n;
  },
});
