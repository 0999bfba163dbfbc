// The KEMs of HPKE (RFC 9180), which the package uses but does not export.
import { DHKEM_P256, DHKEM_P384, DHKEM_P521, DHKEM_X25519, DHKEM_X448 } from "./dhkem.ts";
import { HYBRID_KEM } from "./hybrid_kem.ts";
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
