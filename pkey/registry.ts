// Every key type by name. Importing this puts them all in a bundle.
import { typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { CODECS } from "./encoding/codecs.ts";
import type { KeyType } from "./key_type.ts";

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
  const type = CODECS.find(({ type }) => type.name.toLowerCase() === wanted)?.type;
  if (type) return type;
  const known = CODECS.map(({ type }) => type.name).join(", ");
  throw new SealkitError(
    "UNSUPPORTED",
    `unknown key type ${JSON.stringify(name.slice(0, 40))}; there are ${known}`,
  );
}
