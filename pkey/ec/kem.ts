// DHKEM on the NIST curves (RFC 9180, section 7.1).
import { SealkitError } from "../../internal/errors.ts";
import { dhkem } from "../hpke/dhkem.ts";
import { HKDF_SHA256, HKDF_SHA384, HKDF_SHA512, type HpkeKdf } from "../hpke/kdf.ts";
import type { Kem } from "../hpke/kem.ts";
import {
  type AnyKey,
  parameterMaterial,
  type PrivateKey,
  type PublicKey,
  publicMaterial,
  stateOf,
} from "../key.ts";
import { generateKey } from "./common.ts";
import { withPossiblePublicKeys } from "./held_key.ts";
import { type EcDomain, ecParameters, ecPrivateKey, type EcPublic, ecPublicKey } from "./keys.ts";

const KEMS: Readonly<Record<string, readonly [id: number, kdf: HpkeKdf]>> = {
  "P-256": [0x10, HKDF_SHA256],
  "P-384": [0x11, HKDF_SHA384],
  "P-521": [0x12, HKDF_SHA512],
};

/** The KEM on the curve of `key`, if that has one. */
export function ecKem(key: AnyKey): Kem | undefined {
  const { curve } = parameterMaterial<EcDomain>(key as PublicKey);
  const { name, bits, length } = curve;
  if (!KEMS[name]) return undefined;
  const parameters = ecParameters(stateOf(key).type, curve);
  return dhkem(...KEMS[name], {
    name,
    encLength: 1 + 2 * length,
    deserializePublicKey(bytes): PublicKey {
      if (bytes[0] === 4) return ecPublicKey(parameters, bytes);
      throw new SealkitError("INVALID_KEY", `HPKE takes a ${name} point only uncompressed`);
    },
    deserializePrivateKey: (bytes) => ecPrivateKey(parameters, bytes),
    serializePublicKey: (key) => publicMaterial<EcPublic>(key).point.slice(),
    candidates: withPossiblePublicKeys,
    generate: (provider) => generateKey(parameters, { provider }),
    expandKey(expand): PrivateKey {
      for (let counter = 0; counter < 256; counter++) {
        const candidate = expand("candidate", Uint8Array.of(counter), length);
        candidate[0] &= 0xff >> (8 * length - bits);
        if (curve.noble().utils.isValidSecretKey(candidate)) {
          return ecPrivateKey(parameters, candidate);
        }
      }
      throw new SealkitError("INVALID_KEY", `this input gives no ${name} key`);
    },
  });
}
