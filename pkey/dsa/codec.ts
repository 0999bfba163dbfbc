// How DSA keys are stored: by RFC 3279, and in OpenSSL's traditional forms.
import type { Bytes } from "../../internal/bytes.ts";
import { type DerReader, malformed, readSequence } from "../encoding/der.ts";
import { derInteger, derSequence } from "../encoding/der_writer.ts";
import { checkPair } from "../encoding/forms.ts";
import {
  type KeyParameters,
  parameterMaterial,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import type { KeyCodec } from "../key_codec.ts";
import { groupPrivateKey, groupPublicKey } from "../math/group.ts";
import { groupCodec } from "../math/group_codec.ts";
import { dsa } from "./dsa.ts";
import { DSA_OID, dsaParameters, type DsaPublic, readDsaGroup, writeDsaGroup } from "./keys.ts";

function readParameters(fields: DerReader): KeyParameters {
  return dsaParameters(dsa, readDsaGroup(fields));
}

/** SEQUENCE { 0, p, q, g, y, x } */
async function readPrivate(der: Bytes): Promise<PrivateKey> {
  const [parameters, y, x] = readSequence(der, (fields) => {
    if (fields.number() !== 0) throw malformed("the DSA private key has an unknown version");
    return [readParameters(fields), fields.integer(), fields.integer()] as const;
  });
  return checkPair(await groupPrivateKey(parameters, x), groupPublicKey(parameters, y));
}

function writePrivate(key: PrivateKey): Bytes {
  const { group: { p, q, g }, y } = publicMaterial<DsaPublic>(key);
  return derSequence(...[0n, p, q, g, y, privateMaterial<bigint>(key)].map(derInteger));
}

/** SEQUENCE { y, p, q, g } */
function readPublic(der: Bytes): PublicKey {
  return readSequence(der, (fields) => {
    const y = fields.integer();
    return groupPublicKey(readParameters(fields), y);
  });
}

function writePublic(key: PublicKey): Bytes {
  const { group: { p, q, g }, y } = publicMaterial<DsaPublic>(key);
  return derSequence(...[y, p, q, g].map(derInteger));
}

function makeCodec(): KeyCodec {
  const read = (der: Bytes): KeyParameters => readSequence(der, readParameters);
  const write = (parameters: KeyParameters): Bytes => writeDsaGroup(parameterMaterial(parameters));
  return {
    ...groupCodec(dsa, DSA_OID, "DSA PARAMETERS", read, write),
    barePrivate: { label: "DSA PRIVATE KEY", read: readPrivate, write: writePrivate },
    barePublic: { label: "DSA PUBLIC KEY", read: readPublic, write: writePublic },
  };
}

export const dsaCodec: KeyCodec = /* @__PURE__ */ makeCodec();
