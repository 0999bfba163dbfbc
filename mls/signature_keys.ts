// Signature keys, between MLS's encodings (RFC 9420, section 5.1.1) and pkey's keys.
import { type Bytes, equalBytes, isBytes, typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { getCurve } from "../pkey/ec/curves.ts";
import { ec } from "../pkey/ec/ec.ts";
import { ecParameters, ecPrivateKey, type EcPublic, ecPublicKey } from "../pkey/ec/keys.ts";
import { ed25519 } from "../pkey/ed25519/ed25519.ts";
import { ed448 } from "../pkey/ed448/ed448.ts";
import {
  type AnyKey,
  isKey,
  type KeyParameters,
  type PrivateKey,
  privateKeyOf,
  type PublicKey,
  publicKeyOf,
  publicMaterial,
} from "../pkey/key.ts";
import type { RawKeyType } from "../pkey/key_type.ts";
import type { Suite } from "./suites.ts";

/** The member on whose behalf an epoch sends. */
export interface Signer {
  readonly key: PrivateKey;
  readonly leafIndex: number;
}

function edwards({ signature }: Suite): RawKeyType | undefined {
  return signature === "Ed25519" ? ed25519 : signature === "Ed448" ? ed448 : undefined;
}

function curveOf({ signature }: Suite): KeyParameters {
  return ecParameters(ec, getCurve(signature));
}

function wrongKey(suite: Suite, name: string, problem: string): SealkitError {
  return new SealkitError(
    "INVALID_KEY",
    `cipher suite ${suite.id} signs with ${suite.signature}, but ${name} ${problem}`,
  );
}

function checkKeyObject(suite: Suite, key: unknown, name: string): AnyKey {
  if (!isKey(key)) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `${name} must be a key or a Uint8Array, not ${typeName(key)}`,
    );
  }
  const scheme = key.type === "EC" ? key.details.curve : key.type;
  if (scheme !== suite.signature) throw wrongKey(suite, name, `is a key for ${scheme}`);
  return key;
}

/** The RFC asks for uncompressed points, but ts-mls makes compressed ones, so both are taken. */
function checkEncoding(suite: Suite, encoded: Uint8Array, name: string): void {
  const raw = edwards(suite);
  const coordinates = encoded[0] === 2 || encoded[0] === 3 ? 1 : 2;
  const length = raw?.publicLength ?? 1 + coordinates * getCurve(suite.signature).length;
  if (encoded.length !== length || (!raw && coordinates === 2 && encoded[0] !== 4)) {
    const form = raw ? "a raw public key" : "a point";
    throw wrongKey(suite, name, `is not ${form} of ${length} bytes`);
  }
}

function compress(point: Bytes): Bytes {
  return Uint8Array.of(
    2 + (point[point.length - 1] & 1),
    ...point.subarray(1, (point.length + 1) / 2),
  );
}

/** A copy of a caller's public key in MLS's encoding. A point is checked later, when it is used. */
export function encodePublicKey(suite: Suite, key: unknown, name: string): Bytes {
  if (isBytes(key)) {
    checkEncoding(suite, key, name);
    return new Uint8Array(key);
  }
  const publicKey = publicKeyOf(checkKeyObject(suite, key, name));
  const material = publicMaterial<Bytes | EcPublic>(publicKey);
  return new Uint8Array(isBytes(material) ? material : material.point);
}

/** Imports a `SignaturePublicKey`. */
export function decodePublicKey(suite: Suite, encoded: Bytes, name: string): PublicKey {
  checkEncoding(suite, encoded, name);
  return edwards(suite)?.publicKey(encoded) ?? ecPublicKey(curveOf(suite), encoded);
}

/** A caller's private key, given as a key or as raw bytes. */
export function importSignatureKey(suite: Suite, key: unknown): PrivateKey {
  if (!isBytes(key)) return privateKeyOf(checkKeyObject(suite, key, "signatureKey"));
  const raw = edwards(suite);
  // Some libraries drop the leading zeros of a scalar.
  const fits = raw
    ? key.length === raw.privateLength
    : key.length <= getCurve(suite.signature).length;
  if (!fits) {
    throw wrongKey(suite, "signatureKey", "is not a raw private key; read PKCS#8 with importKey");
  }
  return raw?.privateKey(key) ?? ecPrivateKey(curveOf(suite), key);
}

/** Finds the leaf that a caller's private key belongs to. No two leaves share a key (section 7.3). */
export function findSigner(
  suite: Suite,
  members: readonly (Bytes | undefined)[],
  signatureKey: unknown,
): Signer {
  const key = importSignatureKey(suite, signatureKey);
  const own = encodePublicKey(suite, key, "signatureKey");
  const forms = edwards(suite) ? [own] : [own, compress(own)];
  const isOwn = (member: Bytes | undefined): boolean =>
    member !== undefined && forms.some((form) => equalBytes(member, form));
  const leafIndex = members.findIndex(isOwn);
  if (leafIndex < 0) {
    throw new SealkitError("INVALID_KEY", "signatureKey does not belong to any of the members");
  }
  if (members.findLastIndex(isOwn) !== leafIndex) {
    throw new SealkitError("INVALID_KEY", "signatureKey belongs to more than one of the members");
  }
  return { key, leafIndex };
}
