// How ML-KEM, ML-DSA and SLH-DSA keys are stored. Their JWK is the key type AKP of RFC 9964.
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkPair, type Codec } from "../encoding/forms.ts";
import { type Jwk, jwkBytes, jwkMember } from "../encoding/jwk.ts";
import { keyOf } from "../encoding/raw_codec.ts";
import { type MacKey, type PrivateKey, privateMaterial, publicMaterial } from "../key.ts";
import type { PostQuantumType } from "./keys.ts";
import { readSecret, type Secret, writeSecret } from "./secret.ts";

/** The codec of one parameter set. A private key is written in the form in which it was read. */
export function postQuantumCodec(type: PostQuantumType): Codec {
  const { set, set: { oid, name } } = type;
  const shortest = (key: PrivateKey | MacKey): Bytes => {
    const { seed, expanded } = privateMaterial<Secret>(key);
    return seed ?? expanded!;
  };
  return {
    type,
    oids: [oid],
    readPublic: (info) => type.publicKey(keyOf(info)),
    writePublic: (key) => ({ oid, key: publicMaterial<Bytes>(key) }),
    readPrivate: (info) => type.privateKey(readSecret(set, keyOf(info))),
    writePrivate: (key) => ({ oid, key: writeSecret(set, privateMaterial(key)) }),
    raw: {
      read: (bytes, isPrivate) => isPrivate ? type.rawPrivateKey(bytes) : type.publicKey(bytes),
      write: (key) =>
        new Uint8Array(key.kind === "public" ? publicMaterial<Bytes>(key) : shortest(key)),
    },
    jwk: {
      accepts: ({ kty, alg }) => kty === "AKP" && alg === name,
      async read(jwk: Jwk) {
        const publicKey = type.publicKey(jwkBytes(jwk, "pub"));
        if (jwk.priv === undefined) return publicKey;
        const form = set.storesSeed ? "seed" : "expanded";
        return checkPair(await type.privateKey({ [form]: jwkBytes(jwk, "priv") }), publicKey);
      },
      write(key): Jwk {
        const jwk = { kty: "AKP", alg: name, pub: jwkMember(publicMaterial<Bytes>(key)) };
        if (key.kind === "public") return jwk;
        if (set.storesSeed && !privateMaterial<Secret>(key).seed) {
          const message = `a JWK holds a key's seed, and this ${name} key was read without one`;
          throw new SealkitError("UNSUPPORTED", message);
        }
        return { ...jwk, priv: jwkMember(shortest(key)) };
      },
    },
  };
}
