// MAC keys have no PKCS#8 form. They are raw bytes, and for HMAC a JWK too (RFC 7518, section 6.4).
import type { Bytes } from "../../internal/bytes.ts";
import { type MacKey, privateMaterial } from "../key.ts";
import type { JwkForm } from "../key_codec.ts";
import { cmac, hmac, type MacType, poly1305, siphash } from "./mac.ts";
import type { Codec } from "../encoding/forms.ts";
import { jwkBytes, jwkMember } from "../encoding/jwk.ts";

function macCodec(type: MacType): Codec {
  const secretOf = (key: unknown): Bytes => privateMaterial<Bytes>(key as MacKey);
  const jwk: JwkForm = {
    // A key that is marked for a cipher must not become an HMAC key unnoticed.
    accepts: ({ kty, alg = "HS" }) =>
      kty === "oct" && typeof alg === "string" && alg.startsWith("HS"),
    // The contract speaks of key pairs only; importKey passes on whatever kind it gets.
    read: (jwk) => type.macKey(jwkBytes(jwk, "k")) as never,
    write: (key) => ({ kty: "oct", k: jwkMember(secretOf(key)) }),
  };
  return {
    type,
    oids: [],
    jwk: type.name === "HMAC" ? jwk : undefined,
    raw: { read: (bytes) => type.macKey(bytes), write: (key) => secretOf(key).slice() },
  };
}

export const hmacCodec: Codec = /* @__PURE__ */ macCodec(hmac);
export const cmacCodec: Codec = /* @__PURE__ */ macCodec(cmac);
export const poly1305Codec: Codec = /* @__PURE__ */ macCodec(poly1305);
export const siphashCodec: Codec = /* @__PURE__ */ macCodec(siphash);
