// HPKE in base mode (RFC 9180), by the numbers that IANA gives its algorithms. The package does not
// export it. context.ts has the calls: setupSender, setupRecipient, hpkeSeal and hpkeOpen.
import { SealkitError } from "../../internal/errors.ts";
import {
  HPKE_AES_128_GCM,
  HPKE_AES_256_GCM,
  HPKE_CHACHA20_POLY1305,
  HPKE_EXPORT_ONLY,
  type HpkeSuite,
} from "./context.ts";
import { DHKEM_P256, DHKEM_P384, DHKEM_P521, DHKEM_X25519, DHKEM_X448 } from "./dhkem.ts";
import { HYBRID_KEM } from "./hybrid_kem.ts";
import { HKDF_SHA256, HKDF_SHA384, HKDF_SHA512 } from "./kdf.ts";
import type { Kem } from "./kem.ts";

/** Every KEM. */
export const KEMS: readonly Kem[] = [
  DHKEM_X25519,
  HYBRID_KEM,
  DHKEM_X448,
  DHKEM_P256,
  DHKEM_P384,
  DHKEM_P521,
];

function byId<T extends { id: number }>(known: readonly T[], id: number, kind: string): T {
  const found = known.find((item) => item.id === id);
  if (found) return found;
  throw new SealkitError("UNSUPPORTED", `unknown HPKE ${kind} 0x${id.toString(16)}`);
}

/** The suite with these numbers, or `UNSUPPORTED`. */
export function hpkeSuite(kem: number, kdf: number, aead: number): HpkeSuite {
  const aeads = [HPKE_AES_128_GCM, HPKE_AES_256_GCM, HPKE_CHACHA20_POLY1305, HPKE_EXPORT_ONLY];
  return {
    kem: byId(KEMS, kem, "KEM"),
    kdf: byId([HKDF_SHA256, HKDF_SHA384, HKDF_SHA512], kdf, "KDF"),
    aead: byId(aeads, aead, "AEAD"),
  };
}
