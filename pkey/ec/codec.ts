// How EC keys are stored. JWK is RFC 7518, section 6.2, and RFC 8812 for secp256k1.
import { numberToBytesBE } from "@noble/curves/utils.js";
import { type Bytes, concatBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { CURVES, getCurve } from "./curves.ts";
import { ec } from "./ec.ts";
import { ecParameters, ecPrivateKey, type EcPublic, ecPublicKey } from "./keys.ts";
import { type PrivateKey, privateMaterial, type PublicKey, publicMaterial } from "../key.ts";
import type { Codec } from "../encoding/forms.ts";
import { jwkInteger, jwkMember } from "../encoding/jwk.ts";
import { sec1Codec } from "../encoding/sec1.ts";

function readJwk(jwk: JsonWebKey): PrivateKey | PublicKey {
  if (typeof jwk.crv !== "string") throw new SealkitError("MALFORMED", 'an EC JWK needs a "crv"');
  const curve = getCurve(jwk.crv);
  const parameters = ecParameters(ec, curve);
  // Members must have the full length, but many writers drop leading zeros or add one.
  const member = (name: "x" | "y" | "d"): Uint8Array => {
    const value = jwkInteger(jwk, name);
    if (value >> BigInt(8 * curve.length) === 0n) return numberToBytesBE(value, curve.length);
    throw new SealkitError("INVALID_KEY", `the JWK member "${name}" is too long for ${curve.name}`);
  };
  const point = (): Bytes => concatBytes(Uint8Array.of(4), member("x"), member("y"));
  if (jwk.d === undefined) return ecPublicKey(parameters, point());
  const bare = jwk.x === undefined && jwk.y === undefined;
  return ecPrivateKey(parameters, member("d"), bare ? undefined : point());
}

function writeJwk(key: PrivateKey | PublicKey): JsonWebKey {
  const secret = key.kind === "private" ? { d: jwkMember(privateMaterial<Bytes>(key)) } : {};
  const { curve, point } = publicMaterial<EcPublic>(key);
  if (!curve.jwk) throw new SealkitError("UNSUPPORTED", `JWK has no name for ${curve.name}`);
  const x = jwkMember(point.subarray(1, 1 + curve.length));
  const y = jwkMember(point.subarray(1 + curve.length));
  return { kty: "EC", crv: curve.jwk, x, y, ...secret };
}

function makeCodec(): Codec {
  const jwk = { accepts: ({ kty }: JsonWebKey) => kty === "EC", read: readJwk, write: writeJwk };
  return { ...sec1Codec(ec, CURVES, getCurve), jwk };
}

export const ecCodec: Codec = /* @__PURE__ */ makeCodec();
