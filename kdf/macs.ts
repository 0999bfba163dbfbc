// The MACs that SSKDF and KBKDF can be asked for by name.
import { kmac128, kmac256 } from "@noble/hashes/sha3-addons.js";
import type { Bytes } from "../internal/bytes.ts";
import type { Job } from "./definition.ts";
import { unknownName } from "./params.ts";
import { joined, type Prf, requireNoble } from "./primitives.ts";

/** A MAC, by OpenSSL's short name. */
export interface Mac {
  readonly name: "HMAC" | "CMAC" | "KMAC128" | "KMAC256";
}

const NAMES: readonly (readonly [Mac["name"], ...string[]])[] = [
  ["HMAC"],
  ["CMAC"],
  ["KMAC128", "KMAC-128", "2.16.840.1.101.3.4.2.19"],
  ["KMAC256", "KMAC-256", "2.16.840.1.101.3.4.2.20"],
];

/** Finds a MAC by name or OID, in any letter case. */
export function resolveMac(name: string): Mac {
  const found = NAMES.find((names) => names.includes(name.toUpperCase()));
  if (found) return { name: found[0] };
  throw unknownName("MAC", name, NAMES.map(([name]) => name).join(", "));
}

/** KMAC (NIST SP 800-185) under `key`, with tags of `size` bytes. */
export function kmacWith(mac: Mac, key: Bytes, custom: Bytes, size: number, job: Job): Prf {
  requireNoble(mac.name, job);
  const kmac = mac.name === "KMAC128" ? kmac128 : kmac256;
  return joined((data) => kmac(key, data, { personalization: custom, dkLen: size }) as Bytes);
}
