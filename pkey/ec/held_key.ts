// HPKE hashes the recipient's public key, which a non-extractable CryptoKey does not hand out.
import { concatBytes } from "../../internal/bytes.ts";
import {
  cached,
  createHeldKey,
  parameterMaterial,
  parametersOf,
  type PrivateKey,
  stateOf,
} from "../key.ts";
import type { Awaitable } from "../key_type.ts";
import { derive } from "../operations.ts";
import { type EcDomain, ecPublicKey } from "./keys.ts";

/**
 * `key` itself if its public key is known. Otherwise it is an ECDH key, and agreeing with the base
 * point gives x; but d and -d agree on the same secrets, so either y is possible. The result is then
 * the key with each of the two, and a message opens with one at most.
 */
export function withPossiblePublicKeys(key: PrivateKey): Awaitable<readonly PrivateKey[]> {
  const { type, cryptoKey, publicKey, details } = stateOf(key);
  if (publicKey || !cryptoKey) return [key];
  return cached(key, "possible public keys", async () => {
    const parameters = parametersOf(key);
    const base = parameterMaterial<EcDomain>(key).curve.noble().Point.BASE.toBytes(false);
    const x = await derive(key, ecPublicKey(parameters, base));
    return [2, 3].map((sign) => {
      const publicKey = ecPublicKey(parameters, concatBytes(Uint8Array.of(sign), x));
      return createHeldKey(type, cryptoKey, { details, parameters, publicKey });
    });
  });
}
