import { AES_128_GCM, AES_256_GCM } from "../../aead/gcm.ts";
import { getCurve } from "../../pkey/ec/curves.ts";
import { ec } from "../../pkey/ec/ec.ts";
import { ecParameters } from "../../pkey/ec/keys.ts";
import { HPKE_CHACHA20_POLY1305 } from "../../pkey/hpke/context.ts";
import { HKDF_SHA256, HKDF_SHA384, HKDF_SHA512 } from "../../pkey/hpke/kdf.ts";
import { kemOf } from "../../pkey/key_type.ts";
import { mlkem768X25519 } from "../../pkey/mlkem768_x25519/hybrid.ts";
import { x25519 } from "../../pkey/x25519/x25519.ts";
import { x448 } from "../../pkey/x448/x448.ts";

/** Every KEM that a key brings. */
export const KEMS = [
  ...[x25519, mlkem768X25519, x448].map((type) => type.kem()),
  ...["P-256", "P-384", "P-521"].map((name) => kemOf(ecParameters(ec, getCurve(name)))),
];

const KDFS = [HKDF_SHA256, HKDF_SHA384, HKDF_SHA512];
const EXPORT_ONLY = { id: 0xffff };
const AEADS = [
  { id: 1, cipher: AES_128_GCM },
  { id: 2, cipher: AES_256_GCM },
  HPKE_CHACHA20_POLY1305,
  EXPORT_ONLY,
];

/** The HPKE suite with the numbers that IANA gives its algorithms. */
export function hpkeSuite(kem, kdf, aead) {
  const byId = (known, id) => known.find((item) => item.id === id);
  return { kem: byId(KEMS, kem), kdf: byId(KDFS, kdf), aead: byId(AEADS, aead) };
}
