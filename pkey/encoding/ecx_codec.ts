// How X25519, X448, Ed25519 and Ed448 keys are stored: RFC 8410, and RFC 8037 for JWK.
import type { Bytes } from "../../internal/bytes.ts";
import { ed25519 } from "../ecx/ed25519.ts";
import { ed448 } from "../ecx/ed448.ts";
import { x25519 } from "../ecx/x25519.ts";
import { x448 } from "../ecx/x448.ts";
import { type PrivateKey, privateMaterial, type PublicKey, publicMaterial } from "../key.ts";
import type { RawKeyType } from "../key_type.ts";
import { readDer } from "./der.ts";
import { derOctets } from "./der_writer.ts";
import { checkPair, type Codec } from "./forms.ts";
import { jwkBytes, jwkMember } from "./jwk.ts";
import { rawCodec } from "./raw_codec.ts";

function ecxCodec(type: RawKeyType, oid: string, age?: Codec["age"]): Codec {
  const plain = rawCodec(type, oid, age);
  return {
    ...plain,
    // The secret lies in a second octet string inside PKCS#8's own.
    readPrivate: (info) =>
      plain.readPrivate!({ ...info, key: readDer(info.key, (reader) => reader.octets()) }),
    writePrivate: (key) => ({ oid, key: derOctets(privateMaterial<Bytes>(key)) }),
    jwk: {
      accepts: ({ kty, crv }) => kty === "OKP" && crv === type.name,
      read(jwk): PrivateKey | PublicKey {
        if (jwk.d === undefined) return type.publicKey(jwkBytes(jwk, "x"));
        const key = type.privateKey(jwkBytes(jwk, "d"));
        return jwk.x === undefined ? key : checkPair(key, type.publicKey(jwkBytes(jwk, "x")));
      },
      write(key): JsonWebKey {
        const secret = key.kind === "private" ? { d: jwkMember(privateMaterial<Bytes>(key)) } : {};
        return { kty: "OKP", crv: type.name, x: jwkMember(publicMaterial<Bytes>(key)), ...secret };
      },
    },
  };
}

export const x25519Codec: Codec = /* @__PURE__ */ ecxCodec(x25519, "1.3.101.110", {
  public: "age",
  private: "age-secret-key-",
});
export const x448Codec: Codec = /* @__PURE__ */ ecxCodec(x448, "1.3.101.111");
export const ed25519Codec: Codec = /* @__PURE__ */ ecxCodec(ed25519, "1.3.101.112");
export const ed448Codec: Codec = /* @__PURE__ */ ecxCodec(ed448, "1.3.101.113");
