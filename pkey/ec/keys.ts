// The material of EC and SM2 keys, and the only ways to make them. A private key's material is its
// scalar, big-endian in `curve.length` bytes.
import { bytesToNumberBE } from "@noble/curves/utils.js";
import { type Bytes, equalBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import {
  createParameters,
  createPrivateKey,
  createPublicKey,
  type KeyClass,
  type KeyParameters,
  mismatchedPair,
  parameterMaterial,
  type PrivateKey,
  type PublicKey,
  publicMaterial,
  stateOf,
} from "../key.ts";
import type { KeyType } from "../key_type.ts";
import type { Curve } from "./curve.ts";

/** The parameter material. */
export interface EcDomain {
  readonly curve: Curve;
  /** Whether encodings spell the curve out instead of naming it. */
  readonly explicit: boolean;
}

/** The public material. */
export interface EcPublic extends EcDomain {
  /** Always uncompressed, `04 || x || y`, and on the curve. */
  readonly point: Bytes;
  /** Whether the point came compressed, which OpenSSL keeps when it writes the key again. */
  readonly compressed: boolean;
}

/** The type of `ec` and `sm2`. */
export type EcKeyType = KeyType<Bytes, EcPublic, EcDomain>;

/** The parameters of `type`, which is `ec` or `sm2`. */
export function ecParameters(
  type: KeyClass<EcPublic, EcDomain>,
  curve: Curve,
  explicit: boolean = false,
): KeyParameters {
  return createParameters(type, { curve, explicit }, { bits: curve.bits, curve: curve.name });
}

/** A public key from a point that is known to be valid and uncompressed. */
export function trustedPublicKey(
  parameters: KeyParameters,
  point: Bytes,
  compressed: boolean = false,
): PublicKey {
  const material = { ...parameterMaterial<EcDomain>(parameters), point, compressed };
  return createPublicKey(stateOf(parameters).type, material, parameters.details, parameters);
}

/** A public key from a SEC 1 point in any form. One that is not on the curve is `INVALID_KEY`. */
export function ecPublicKey(parameters: KeyParameters, encoded: Uint8Array): PublicKey {
  const { curve } = parameterMaterial<EcDomain>(parameters);
  const bytes = new Uint8Array(encoded);
  // X9.62's hybrid form is the uncompressed one with the parity of y in the first byte.
  if (bytes[0] === 6 + (bytes[2 * curve.length] & 1)) bytes[0] = 4;
  let point: Bytes;
  try {
    point = curve.noble().Point.fromBytes(bytes).toBytes(false);
  } catch {
    throw new SealkitError("INVALID_KEY", `the public key is not a point on ${curve.name}`);
  }
  return trustedPublicKey(parameters, point, bytes[0] !== 4);
}

/**
 * A private key from a big-endian scalar, with or without leading zeros. A `point` that is stored
 * with it must be its public key: data sealed to any other could never be opened.
 */
export function ecPrivateKey(
  parameters: KeyParameters,
  scalar: Uint8Array,
  point?: Uint8Array,
): PrivateKey {
  const { curve } = parameterMaterial<EcDomain>(parameters);
  const { type } = stateOf(parameters);
  const { Fn } = curve.noble().Point;
  const d = scalar.length <= 2 * curve.length ? bytesToNumberBE(scalar) : 0n;
  // An SM2 signature divides by 1 + d.
  if (d < 1n || d >= Fn.ORDER - (type.name === "SM2" ? 1n : 0n)) {
    throw new SealkitError("INVALID_KEY", `the private key is out of range for ${curve.name}`);
  }
  const secret = Fn.toBytes(d) as Bytes;
  const ownPoint = (): Bytes => curve.noble().getPublicKey(secret, false);
  if (!point) {
    const publicKey = (): PublicKey => trustedPublicKey(parameters, ownPoint());
    return createPrivateKey(type, secret, { details: parameters.details, parameters, publicKey });
  }
  const publicKey = ecPublicKey(parameters, point);
  if (!equalBytes(publicMaterial<EcPublic>(publicKey).point, ownPoint())) throw mismatchedPair();
  return createPrivateKey(type, secret, publicKey);
}
