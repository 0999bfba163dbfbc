// The encodings of key types whose keys are plain byte strings.
import type { Bytes } from "../../internal/bytes.ts";
import { type PrivateKey, privateMaterial, publicMaterial } from "../key.ts";
import type { KeyInfo } from "../key_codec.ts";
import type { Awaitable, RawKeyType } from "../key_type.ts";
import { malformed } from "./der.ts";
import type { Codec } from "./forms.ts";

/** The key of an algorithm that has no parameters. */
export function keyOf({ parameters, key }: KeyInfo): Bytes {
  if (parameters) throw malformed("its algorithm must have no parameters");
  return key;
}

/** Raw bytes, and SPKI and PKCS#8 with those bytes as their body. */
export function rawCodec(
  type: RawKeyType<Awaitable<PrivateKey>>,
  oid: string,
  age?: Codec["age"],
): Codec {
  return {
    type,
    oids: [oid],
    age,
    readPublic: (info) => type.publicKey(keyOf(info)),
    writePublic: (key) => ({ oid, key: publicMaterial<Bytes>(key) }),
    readPrivate: (info) => type.privateKey(keyOf(info)),
    writePrivate: (key) => ({ oid, key: privateMaterial<Bytes>(key) }),
    raw: {
      read: (bytes, isPrivate) => isPrivate ? type.privateKey(bytes) : type.publicKey(bytes),
      write: (key) =>
        new Uint8Array(
          key.kind === "public" ? publicMaterial<Bytes>(key) : privateMaterial<Bytes>(key),
        ),
    },
  };
}
