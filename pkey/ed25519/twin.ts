// The X25519 key that has an Ed25519 key's secret scalar (RFC 7748, section 4.1).
import { ed25519 as noble } from "@noble/curves/ed25519.js";
import { sha512 } from "@noble/hashes/sha2.js";
import { wipe } from "../../internal/bytes.ts";
import { checkPublicKey } from "../checks.ts";
import {
  cached,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import { x25519 } from "../x25519/x25519.ts";

/** The twin of an Ed25519 key, of the same kind. */
export function x25519Twin<K extends PublicKey | PrivateKey>(key: K): K | Promise<K> {
  return cached(key, "twin", () => convert(key));
}

async function convert<K extends PublicKey | PrivateKey>(key: K): Promise<K> {
  if (key.kind === "public") {
    // No secret belongs to a point outside the group, so what is sealed to one could not be opened.
    await checkPublicKey(key);
    return x25519.publicKey(noble.utils.toMontgomery(publicMaterial(key))) as K;
  }
  const hash = sha512(privateMaterial(key));
  return await x25519.privateKey(hash.subarray(0, 32)).finally(() => wipe(hash)) as K;
}
