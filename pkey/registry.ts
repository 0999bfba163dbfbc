// Every key type by name. Importing this puts them all in a bundle.
import { typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { dh, dhx } from "./dh/dh.ts";
import { dsa } from "./dsa/dsa.ts";
import { ec } from "./ec/ec.ts";
import { ed25519 } from "./ecx/ed25519.ts";
import { ed448 } from "./ecx/ed448.ts";
import { x25519 } from "./ecx/x25519.ts";
import { x448 } from "./ecx/x448.ts";
import { mlkem768X25519 } from "./hybrid.ts";
import type { KeyType } from "./key_type.ts";
import { cmac, hmac, poly1305, siphash } from "./mac/mac.ts";
import { rsa, rsaPss } from "./rsa/rsa.ts";
import { sm2 } from "./sm2/sm2.ts";

const TYPES: readonly KeyType[] = [
  rsa,
  rsaPss,
  dsa,
  dh,
  dhx,
  ec,
  sm2,
  x25519,
  x448,
  ed25519,
  ed448,
  mlkem768X25519,
  hmac,
  cmac,
  poly1305,
  siphash,
];

/** OpenSSL's other names for the types, in lower case. */
const ALIASES: readonly (readonly [alias: string, name: string])[] = [
  ["rsaencryption", "rsa"],
  ["rsassa-pss", "rsa-pss"],
  ["rsassapss", "rsa-pss"],
  ["dsaencryption", "dsa"],
  ["dhkeyagreement", "dh"],
  ["dhpublicnumber", "dhx"],
  ["x9.42 dh", "dhx"],
  ["id-ecpublickey", "ec"],
];

/** The key type that a caller names, in any letter case. An unknown name is `UNSUPPORTED`. */
export function getKeyType(name: unknown): KeyType {
  if (typeof name !== "string") {
    throw new SealkitError("INVALID_ARGUMENT", `a key type is a name, not ${typeName(name)}`);
  }
  const wanted = new Map(ALIASES).get(name.toLowerCase()) ?? name.toLowerCase();
  const type = TYPES.find((type) => type.name.toLowerCase() === wanted);
  if (type) return type;
  const known = TYPES.map((type) => type.name).join(", ");
  throw new SealkitError(
    "UNSUPPORTED",
    `unknown key type ${JSON.stringify(name.slice(0, 40))}; there are ${known}`,
  );
}
