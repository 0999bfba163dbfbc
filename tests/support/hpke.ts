import {
  HPKE_AES_128_GCM,
  HPKE_AES_256_GCM,
  HPKE_CHACHA20_POLY1305,
} from "../../pkey/hpke/context.ts";
import { HKDF_SHA256, HKDF_SHA384, HKDF_SHA512 } from "../../pkey/hpke/kdf.ts";
import { KEMS } from "../../pkey/hpke/suites.ts";

const KDFS = [HKDF_SHA256, HKDF_SHA384, HKDF_SHA512];
const EXPORT_ONLY = { id: 0xffff };
const AEADS = [HPKE_AES_128_GCM, HPKE_AES_256_GCM, HPKE_CHACHA20_POLY1305, EXPORT_ONLY];

/** The HPKE suite with the numbers that IANA gives its algorithms. */
export function hpkeSuite(kem, kdf, aead) {
  const byId = (known, id) => known.find((item) => item.id === id);
  return { kem: byId(KEMS, kem), kdf: byId(KDFS, kdf), aead: byId(AEADS, aead) };
}
