// EC keys as native keys.
import { base64urlnopad } from "@scure/base";
import type { Bytes } from "../../internal/bytes.ts";
import { type NodeCrypto, nodeCrypto } from "../../internal/node_crypto.ts";
import { subtle } from "../../internal/runtime.ts";
import {
  derBits,
  derExplicit,
  derInteger,
  derOctets,
  derOid,
  derSequence,
} from "../encoding/der_writer.ts";
import {
  cached,
  createPrivateKey,
  heldCryptoKey,
  type KeyParameters,
  parameterMaterial,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
  stateOf,
} from "../key.ts";
import type { Awaitable } from "../key_type.ts";
import type { Curve } from "./curve.ts";
import { type EcDomain, type EcPublic, trustedPublicKey } from "./keys.ts";

type NodeKey = ReturnType<NodeCrypto["createPublicKey"]>;

/** The providers that are not JavaScript. */
export type NativeProvider = "node" | "webcrypto";

function publicJwk(
  { curve, point }: EcPublic,
): { kty: string; crv?: string; x: string; y: string } {
  const x = base64urlnopad.encode(point.subarray(1, 1 + curve.length));
  const y = base64urlnopad.encode(point.subarray(1 + curve.length));
  return { kty: "EC", crv: curve.jwk, x, y };
}

function privateJwk(key: PrivateKey): ReturnType<typeof publicJwk> & { d: string } {
  return { ...publicJwk(publicMaterial(key)), d: base64urlnopad.encode(privateMaterial(key)) };
}

function algorithmOf(curve: Curve): Bytes {
  return derSequence(derOid("1.2.840.10045.2.1"), derOid(curve.oid));
}

/** Node reads JWK faster than DER only on P-256, where its check of the point is cheap. */
function prefersJwk(curve: Curve): boolean {
  return curve.jwk === "P-256";
}

/** A private key for `node:crypto`. */
export function nodePrivate(key: PrivateKey): NodeKey {
  return cached(key, "node", () => {
    const { curve, point } = publicMaterial<EcPublic>(key);
    const { createPrivateKey } = nodeCrypto();
    if (prefersJwk(curve)) return createPrivateKey({ key: privateJwk(key), format: "jwk" });
    const secret = derOctets(privateMaterial(key));
    const sec1 = derSequence(derInteger(1), secret, derExplicit(1, derBits(point)));
    const pkcs8 = derSequence(derInteger(0), algorithmOf(curve), derOctets(sec1));
    return createPrivateKey({ key: pkcs8 as never, format: "der", type: "pkcs8" });
  });
}

/** A public key for `node:crypto`. */
export function nodePublic(key: PublicKey): NodeKey {
  return cached(key, "node", () => {
    const material = publicMaterial<EcPublic>(key);
    const { createPublicKey } = nodeCrypto();
    if (prefersJwk(material.curve)) {
      return createPublicKey({ key: publicJwk(material), format: "jwk" });
    }
    const spki = derSequence(algorithmOf(material.curve), derBits(material.point));
    return createPublicKey({ key: spki as never, format: "der", type: "spki" });
  });
}

/** A private key for WebCrypto's `name`; undefined if it is held for the other algorithm. */
export function webPrivate(
  key: PrivateKey,
  name: "ECDSA" | "ECDH",
): Awaitable<CryptoKey | undefined> {
  const held = heldCryptoKey(key);
  if (held) return held.algorithm.name === name ? held : undefined;
  return cached(key, name, () => {
    const algorithm = { name, namedCurve: parameterMaterial<EcDomain>(key).curve.webcrypto };
    const usage = name === "ECDSA" ? "sign" : "deriveBits";
    return subtle().importKey("jwk", privateJwk(key), algorithm, false, [usage]);
  });
}

/** A public key for WebCrypto's `name`. */
export function webPublic(key: PublicKey, name: "ECDSA" | "ECDH"): Awaitable<CryptoKey> {
  return cached(key, name, () => {
    const { curve, point } = publicMaterial<EcPublic>(key);
    const usages: KeyUsage[] = name === "ECDSA" ? ["verify"] : [];
    return subtle().importKey("raw", point, { name, namedCurve: curve.webcrypto }, true, usages);
  });
}

/**
 * The key whose secret is `scalar`, a very small number. Self-tests work their answers out from
 * such keys with a few of noble's additions, which spares them its table of multiples.
 */
export function probeKey(parameters: KeyParameters, scalar: number): PrivateKey {
  const { BASE, Fn } = parameterMaterial<EcDomain>(parameters).curve.noble().Point;
  let point = BASE;
  for (let i = 1; i < scalar; i++) point = point.add(BASE);
  const publicKey = trustedPublicKey(parameters, point.toBytes(false));
  return createPrivateKey(stateOf(parameters).type, Fn.toBytes(BigInt(scalar)), publicKey);
}

/** The x-coordinate of a key's public point. */
export function xOf(key: PublicKey | PrivateKey): Bytes {
  const { curve, point } = publicMaterial<EcPublic>(key);
  return point.slice(1, 1 + curve.length);
}
