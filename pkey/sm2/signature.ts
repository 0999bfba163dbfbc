// SM2 signatures (GB/T 32918.2-2016).
import { bytesToNumberBE } from "@noble/curves/utils.js";
import { type Bytes, concatBytes, copyBytesOrText, EMPTY, ownBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import {
  checkChoice,
  checkFlag,
  type Configurable,
  hexControl,
  textControl,
  utf8Control,
} from "../controls.ts";
import type { EcPublic } from "../ec/keys.ts";
import { nodePrivate, nodePublic, probeKey } from "../ec/native.ts";
import {
  checkDigestLength,
  decodeSignature,
  encodeSignature,
  ENCODINGS,
  type SignatureEncoding,
} from "../ec/signature.ts";
import {
  parametersOf,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import type { Operation, Transform, Verifier } from "../key_type.ts";
import { SM2_CURVE } from "./curve.ts";
import { sm2Digest } from "./digest.ts";
import type { Sm2SignatureOptions } from "./options.ts";

/** The identifier's length in bits has to fit in two bytes. */
const MAX_ID_LENGTH = 8191;

interface Scheme {
  readonly encoding: SignatureEncoding;
  /** `node:crypto` has no way to take an identifier or a ready digest. */
  readonly native: boolean;
  /** The number that stands for the caller's data. */
  e(data: Bytes): bigint;
}

function schemeOf(key: PrivateKey | PublicKey, options: Sm2SignatureOptions): Scheme {
  const { name, length, hash } = sm2Digest(options.digest);
  if (name !== "SM3") throw new SealkitError("UNSUPPORTED", `SM2 signs with SM3, not ${name}`);
  const prehashed = checkFlag(options.prehashed, "prehashed");
  const id = copyBytesOrText(options.id ?? EMPTY, "id");
  if (id.length > MAX_ID_LENGTH) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `id may have ${MAX_ID_LENGTH} bytes, not ${id.length}`,
    );
  }
  // Section 5.5: Z binds the signature to the signer and the curve.
  const { Point } = SM2_CURVE.noble();
  const { a, b, Gx, Gy } = Point.CURVE();
  const z = hash(concatBytes(
    Uint8Array.of(id.length >> 5, id.length << 3),
    id,
    ...[a, b, Gx, Gy].map((value) => Point.Fp.toBytes(value)),
    publicMaterial<EcPublic>(key).point.subarray(1),
  ));
  return {
    encoding: checkChoice(options.encoding, "encoding", ENCODINGS),
    native: !prehashed && id.length === 0,
    e: (data) =>
      bytesToNumberBE(
        prehashed ? checkDigestLength(data, name, length) : hash(concatBytes(z, data)),
      ),
  };
}

/** Section 6.1. The inversion, whose time varies with its input, sees only a blinded value. */
function signNumber(key: PrivateKey, e: bigint): Bytes {
  const { Point: { BASE, Fn }, utils } = SM2_CURVE.noble();
  const d = Fn.fromBytes(privateMaterial(key));
  while (true) {
    const k = Fn.fromBytes(utils.randomSecretKey());
    const blind = Fn.fromBytes(utils.randomSecretKey());
    const r = Fn.create(e + BASE.multiply(k).x);
    const blindD = Fn.mul(blind, d);
    const s = Fn.div(Fn.sub(Fn.mul(blind, k), Fn.mul(blindD, r)), Fn.add(blind, blindD));
    if (r !== 0n && Fn.add(r, k) !== 0n && s !== 0n) {
      return concatBytes(Fn.toBytes(r), Fn.toBytes(s));
    }
  }
}

/** Section 7.1. */
function verifyNumber(key: PublicKey, pair: Bytes, e: bigint): boolean {
  const { Point } = SM2_CURVE.noble();
  const { BASE, Fn } = Point;
  const [r, s] = [pair.subarray(0, 32), pair.subarray(32)].map((half) => bytesToNumberBE(half));
  if (!Fn.isValidNot0(r) || !Fn.isValidNot0(s) || Fn.add(r, s) === 0n) return false;
  const sum = BASE.mulAddUnsafe(
    s,
    Point.fromBytes(publicMaterial<EcPublic>(key).point),
    Fn.add(r, s),
  );
  return !sum.is0() && Fn.create(e + sum.x) === r;
}

function nodeSign(key: PrivateKey, data: Bytes): Bytes {
  return ownBytes(nodeCrypto().sign("sm3", data, nodePrivate(key)));
}

function nodeVerify(key: PublicKey, pair: Bytes, data: Bytes): boolean {
  return nodeCrypto().verify("sm3", data, nodePublic(key), encodeSignature(pair, "der"));
}

/** Whether `node:crypto` makes SM2 signatures, not ECDSA ones, and with the empty identifier. */
function nodeWorks(like: PrivateKey | PublicKey): boolean | Promise<boolean> {
  return passesSelfTest("node SM2", () => {
    const key = probeKey(parametersOf(like), 2);
    const pair = decodeSignature(nodeSign(key, EMPTY), "der", 32)!;
    return verifyNumber(key.publicKey, pair, schemeOf(key, {}).e(EMPTY)) &&
      nodeVerify(key.publicKey, pair, EMPTY) && !nodeVerify(key.publicKey, pair, Uint8Array.of(0));
  });
}

function settings(): Configurable & { defaults(): object } {
  return {
    options: ["digest", "id", "prehashed", "encoding"],
    defaults: (): object => ({ digest: "SM3" }),
    controls: [
      textControl("digest", "digest"),
      utf8Control("id", "distid"),
      hexControl("id", "hexdistid"),
    ],
  };
}

/** Signs with SM2. */
export function sm2Sign(): Operation<PrivateKey, Transform> {
  return {
    ...settings(),
    prepare(key, options: Sm2SignatureOptions) {
      const { encoding, native, e } = schemeOf(key, options);
      const natively: Transform = (data) =>
        encodeSignature(decodeSignature(nodeSign(key, data), "der", 32)!, encoding);
      return {
        node: async () => native && await nodeWorks(key) ? natively : undefined,
        noble: () => (data) => encodeSignature(signNumber(key, e(data)), encoding),
      };
    },
  };
}

/** Verifies SM2. */
export function sm2Verify(): Operation<PublicKey, Verifier> {
  return {
    ...settings(),
    prepare(key, options: Sm2SignatureOptions) {
      const { encoding, native, e } = schemeOf(key, options);
      const decoding = (verify: Verifier): Verifier => (signature, data) => {
        const pair = decodeSignature(signature, encoding, 32);
        return pair !== undefined && verify(pair, data);
      };
      const natively = decoding((pair, data) => nodeVerify(key, pair, data));
      return {
        node: async () => native && await nodeWorks(key) ? natively : undefined,
        noble: () => decoding((pair, data) => verifyNumber(key, pair, e(data))),
      };
    },
  };
}
