// The contract between importKey and exportKey, which know the wrappers (PEM, PKCS#8, SPKI), and
// the structure of each key type inside them. Nothing here is public.
//
// encoding/import_key.ts exports importKeyWith(codecs, data, options) and encoding/export_key.ts
// exportKeyWith(codecs, key, options). Neither imports a codec, so that algorithms.ts can offer each
// type alone. encoding/mod.ts exports importKey and exportKey over all codecs.
//
// Readers throw MALFORMED for a bad structure, INVALID_KEY for bad values, LIMIT_EXCEEDED or
// UNSUPPORTED. They copy what they keep.
import type { Bytes } from "../internal/bytes.ts";
import type { KeyParameters, PrivateKey, PublicKey } from "./key.ts";
import type { Awaitable, KeyType } from "./key_type.ts";

/** An AlgorithmIdentifier, and the key that goes with it in SPKI or PKCS#8. */
export interface KeyInfo {
  /** The dotted object identifier. */
  readonly oid: string;
  /** The whole DER element of the parameters, tag and length included, unless they are absent. */
  readonly parameters?: Bytes;
  /** The contents of SPKI's BIT STRING after the unused-bits byte, or of PKCS#8's OCTET STRING. */
  readonly key: Bytes;
}

/** A DER structure that stands alone: PKCS#1, SEC1, traditional DSA or a parameter file. */
export interface BareForm<Key> {
  /** The PEM label, such as `RSA PRIVATE KEY`. */
  readonly label: string;
  /** `MALFORMED` if the DER has another shape, so that forms can be tried in turn. */
  read(der: Bytes): Awaitable<Key>;
  write(key: Key): Bytes;
}

/** The JWK form of a key type. */
export interface JwkForm {
  /** Whether `kty` and `crv` name this type. */
  accepts(jwk: JsonWebKey): boolean;
  read(jwk: JsonWebKey): Awaitable<PrivateKey | PublicKey>;
  write(key: PrivateKey | PublicKey): JsonWebKey;
}

/** How the keys of one type are stored. A form that is left out is `UNSUPPORTED`. */
export interface KeyCodec {
  readonly type: KeyType;
  /** The algorithm identifiers that `readPublic` and `readPrivate` take. */
  readonly oids: readonly string[];
  readPublic?(info: KeyInfo): Awaitable<PublicKey>;
  writePublic?(key: PublicKey): KeyInfo;
  readPrivate?(info: KeyInfo): Awaitable<PrivateKey>;
  writePrivate?(key: PrivateKey): KeyInfo;
  readonly barePrivate?: BareForm<PrivateKey>;
  readonly barePublic?: BareForm<PublicKey>;
  readonly bareParameters?: BareForm<KeyParameters>;
  readonly jwk?: JwkForm;
}
