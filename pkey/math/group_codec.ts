// SPKI and PKCS#8 of DSA and DH keys (RFC 3279, section 2.3): parameters, and one INTEGER.
import type { Bytes } from "../../internal/bytes.ts";
import { malformed, readDer } from "../encoding/der.ts";
import { derInteger } from "../encoding/der_writer.ts";
import { type KeyParameters, parametersOf, privateMaterial, publicMaterial } from "../key.ts";
import type { KeyCodec, KeyInfo } from "../key_codec.ts";
import type { KeyType } from "../key_type.ts";
import { groupPrivateKey, type GroupPublic, groupPublicKey } from "./group.ts";

/** The codec of `type`, whose parameters `read` and `write` store under the PEM `label`. */
export function groupCodec(
  type: KeyType,
  oid: string,
  label: string,
  read: (der: Bytes) => KeyParameters,
  write: (parameters: KeyParameters) => Bytes,
): KeyCodec {
  const open = ({ parameters, key }: KeyInfo): [KeyParameters, bigint] => {
    if (!parameters) throw malformed(`the ${type.name} key comes without its parameters`);
    return [read(parameters), readDer(key, (reader) => reader.integer())];
  };
  const wrap = (key: unknown, value: bigint): KeyInfo => {
    return { oid, parameters: write(parametersOf(key)), key: derInteger(value) };
  };
  return {
    type,
    oids: [oid],
    readPublic: (info) => groupPublicKey(...open(info)),
    writePublic: (key) => wrap(key, publicMaterial<GroupPublic>(key).y),
    readPrivate: (info) => groupPrivateKey(...open(info)),
    writePrivate: (key) => wrap(key, privateMaterial<bigint>(key)),
    bareParameters: { label, read, write },
  };
}
