// SM2 encryption (GB/T 32918.4-2016). A ciphertext is SEQUENCE { x, y, hash, masked message }, as
// in GB/T 35276 and OpenSSL.
import type { WeierstrassPoint } from "@noble/curves/abstract/weierstrass.js";
import { type Bytes, concatBytes, equalBytes, viewOf } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { textControl } from "../controls.ts";
import type { EcPublic } from "../ec/keys.ts";
import { MAX_DER_SIZE, readSequence } from "../encoding/der.ts";
import { derInteger, derOctets, derSequence } from "../encoding/der_writer.ts";
import { type PrivateKey, privateMaterial, type PublicKey, publicMaterial } from "../key.ts";
import type { Operation, Transform } from "../key_type.ts";
import { SM2_CURVE } from "./curve.ts";
import { type Sm2Digest, sm2Digest } from "./digest.ts";
import type { Sm2CipherOptions } from "./options.ts";

/** The longest message. With the fields around it, it stays within what the DER reader takes. */
const MAX_MESSAGE_LENGTH = MAX_DER_SIZE - 256;

type Point = WeierstrassPoint<bigint>;

/** `data` under the key stream of section 5.4.3; undefined if that is all zeros. */
function mask({ length, hash }: Sm2Digest, shared: Point, data: Bytes): Bytes | undefined {
  const input = concatBytes(shared.toBytes(false).subarray(1), new Uint8Array(4));
  const masked = new Uint8Array(data);
  for (let offset = 0; offset < data.length; offset += length) {
    viewOf(input).setUint32(64, offset / length + 1);
    hash(input).subarray(0, data.length - offset).forEach((byte, i) => masked[offset + i] ^= byte);
  }
  return equalBytes(masked, data) ? undefined : masked;
}

function tagOf({ hash }: Sm2Digest, shared: Point, message: Bytes): Bytes {
  const point = shared.toBytes(false);
  return hash(concatBytes(point.subarray(1, 33), message, point.subarray(33)));
}

function encrypt(key: PublicKey, digest: Sm2Digest, message: Bytes): Bytes {
  if (message.length === 0 || message.length > MAX_MESSAGE_LENGTH) {
    throw new SealkitError(
      message.length === 0 ? "INVALID_ARGUMENT" : "LIMIT_EXCEEDED",
      `SM2 encrypts 1 to ${MAX_MESSAGE_LENGTH} bytes, not ${message.length}`,
    );
  }
  const { Point, utils } = SM2_CURVE.noble();
  while (true) {
    const k = Point.Fn.fromBytes(utils.randomSecretKey());
    const shared = Point.fromBytes(publicMaterial<EcPublic>(key).point).multiply(k);
    const masked = mask(digest, shared, message);
    if (!masked) continue;
    const { x, y } = Point.BASE.multiply(k).toAffine();
    const tag = tagOf(digest, shared, message);
    return derSequence(derInteger(x), derInteger(y), derOctets(tag), derOctets(masked));
  }
}

function decrypt(key: PrivateKey, digest: Sm2Digest, ciphertext: Bytes): Bytes {
  const { Point } = SM2_CURVE.noble();
  const secret = Point.Fn.fromBytes(privateMaterial(key));
  try {
    const { tag, masked, ...affine } = readSequence(ciphertext, (fields) => ({
      x: fields.integer(),
      y: fields.integer(),
      tag: fields.octets(),
      masked: fields.octets(),
    }));
    const ephemeral = Point.fromAffine(affine);
    ephemeral.assertValidity();
    const shared = ephemeral.multiply(secret);
    const message = mask(digest, shared, masked);
    if (message && equalBytes(tagOf(digest, shared, message), tag)) return message;
  } catch {
    // Every cause gets the one error below.
  }
  throw new SealkitError("AUTH_FAILED", "the ciphertext is damaged, or is not for this key");
}

function operation<Key>(
  work: (key: Key, digest: Sm2Digest, data: Bytes) => Bytes,
): Operation<Key, Transform> {
  return {
    options: ["digest"],
    controls: [textControl("digest", "digest")],
    prepare(key, options: Sm2CipherOptions) {
      const digest = sm2Digest(options.digest);
      return { noble: () => (data) => work(key, digest, data) };
    },
  };
}

/** The two operations of SM2 encryption. */
export function sm2Cipher(): {
  encrypt: Operation<PublicKey, Transform>;
  decrypt: Operation<PrivateKey, Transform>;
} {
  return { encrypt: operation(encrypt), decrypt: operation(decrypt) };
}
