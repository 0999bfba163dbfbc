// How X25519, X448, Ed25519 and Ed448 keys are stored: RFC 8410, and RFC 8037 for JWK.
import type { Bytes } from "../../internal/bytes.ts";
import { type PrivateKey, privateMaterial, type PublicKey, publicMaterial } from "../key.ts";
import type { Awaitable, RawKeyType } from "../key_type.ts";
import { readDer } from "../encoding/der.ts";
import { derOctets } from "../encoding/der_writer.ts";
import { checkPair, type Codec } from "../encoding/forms.ts";
import { jwkBytes, jwkMember } from "../encoding/jwk.ts";
import { rawCodec } from "../encoding/raw_codec.ts";

/** The codec of one of the four. */
export function ecxCodec(
  type: RawKeyType<Awaitable<PrivateKey>>,
  oid: string,
  age?: Codec["age"],
): Codec {
  const plain = rawCodec(type, oid, age);
  return {
    ...plain,
    // The secret lies in a second octet string inside PKCS#8's own.
    readPrivate: (info) =>
      plain.readPrivate!({ ...info, key: readDer(info.key, (reader) => reader.octets()) }),
    writePrivate: (key) => ({ oid, key: derOctets(privateMaterial<Bytes>(key)) }),
    jwk: {
      accepts: ({ kty, crv }) => kty === "OKP" && crv === type.name,
      async read(jwk): Promise<PrivateKey | PublicKey> {
        if (jwk.d === undefined) return type.publicKey(jwkBytes(jwk, "x"));
        const key = await type.privateKey(jwkBytes(jwk, "d"));
        return jwk.x === undefined ? key : checkPair(key, type.publicKey(jwkBytes(jwk, "x")));
      },
      write(key): JsonWebKey {
        const secret = key.kind === "private" ? { d: jwkMember(privateMaterial<Bytes>(key)) } : {};
        return { kty: "OKP", crv: type.name, x: jwkMember(publicMaterial<Bytes>(key)), ...secret };
      },
    },
  };
}
