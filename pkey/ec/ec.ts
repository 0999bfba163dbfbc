import { equalBytes } from "../../internal/bytes.ts";
import { dhkemMembers } from "../hpke/dhkem.ts";
import {
  createHeldKey,
  mismatchedPair,
  parameterMaterial,
  type PrivateKey,
  type PublicKey,
} from "../key.ts";
import { checkSigningPair, webAgree } from "../native.ts";
import { curveMembers } from "./common.ts";
import { getCurve } from "./curves.ts";
import { ecdhDerive } from "./ecdh.ts";
import { ecdsaSign, ecdsaVerify } from "./ecdsa.ts";
import { ecKem } from "./kem.ts";
import { type EcDomain, type EcKeyType, ecParameters } from "./keys.ts";
import { probeKey, webPublic, xOf } from "./native.ts";

/** ECDH reveals only the x-coordinate of a held key's point, so its public key must be given. */
async function holdCryptoKey(cryptoKey: CryptoKey, publicKey?: PublicKey): Promise<PrivateKey> {
  const parameters = ecParameters(ec, getCurve((cryptoKey.algorithm as EcKeyAlgorithm).namedCurve));
  if (publicKey && !parameters.equals(publicKey)) throw mismatchedPair();
  if (publicKey && cryptoKey.algorithm.name === "ECDH") {
    const base = await webPublic(probeKey(parameters, 1).publicKey, "ECDH");
    const x = await webAgree(cryptoKey, base, parameterMaterial<EcDomain>(parameters).curve.length);
    if (!equalBytes(x, xOf(publicKey))) throw mismatchedPair();
  } else if (publicKey) {
    await checkSigningPair(cryptoKey, await webPublic(publicKey, "ECDSA"));
  }
  return createHeldKey(ec, cryptoKey, { details: parameters.details, parameters, publicKey });
}

/** Keys on the prime curves of curves.ts, for ECDSA and ECDH. */
export const ec: EcKeyType = /* @__PURE__ */ (() => ({
  name: "EC",
  workload: "ec",
  ...curveMembers(() => ec, getCurve, {}),
  sign: ecdsaSign,
  verify: ecdsaVerify,
  derive: ecdhDerive,
  ...dhkemMembers(ecKem),
  holdCryptoKey,
}))();
