// What a key type supplies so that importKey and exportKey can store it. The containers (PEM, SPKI,
// PKCS#8, encryption, JSON) and the detection of the form are handled around it.
import type { Bytes } from "../../internal/bytes.ts";
import type { Key } from "../key.ts";
import type { AlgorithmIdentifier } from "./der.ts";
import type { Jwk } from "./jwk.ts";

/** A reader's result: a private key, a public key or a set of parameters. */
export type Decoded = Key | Promise<Key>;

/** A structure that stands alone, outside SPKI and PKCS#8, such as PKCS#1 or a parameter file. */
export interface BareForm {
  /** Its PEM label, which also tells importKey what shape the DER has. */
  readonly label:
    | "RSA PRIVATE KEY"
    | "RSA PUBLIC KEY"
    | "RSA-PSS PRIVATE KEY"
    | "RSA-PSS PUBLIC KEY"
    | "DSA PRIVATE KEY"
    | "DSA PUBLIC KEY"
    | "DSA PARAMETERS"
    | "DH PARAMETERS"
    | "X9.42 DH PARAMETERS"
    | "EC PRIVATE KEY"
    | "EC PARAMETERS"
    | "SM2 PRIVATE KEY"
    | "SM2 PARAMETERS";
  read(der: Bytes): Decoded;
  write(key: Key): Bytes;
}

/**
 * The encodings of one key type. Readers copy what they keep, as their input is wiped afterwards.
 * Writers return new arrays. A writer of public keys or parameters may be given a private key.
 */
export interface KeyCodec {
  /** The type's name, as in `key.type`. */
  readonly type: string;
  /** SPKI and PKCS#8. */
  readonly info?: {
    /** The algorithm identifiers that the readers take. */
    readonly oids: readonly string[];
    algorithm(key: Key): AlgorithmIdentifier;
    /** `body` is the contents of `subjectPublicKey`, after the count of unused bits. */
    readPublic(algorithm: AlgorithmIdentifier, body: Bytes): Decoded;
    writePublic(key: Key): Bytes;
    /** `body` is the contents of the `privateKey` octet string. */
    readPrivate(algorithm: AlgorithmIdentifier, body: Bytes): Decoded;
    writePrivate(key: Key): Bytes;
  };
  /** The type's own structure for a private key: PKCS#1, SEC1 or OpenSSL's for DSA. */
  readonly barePrivate?: BareForm;
  /** The type's own structure for a public key. */
  readonly barePublic?: BareForm;
  /** The type's parameter file. */
  readonly parameters?: BareForm;
  /** JSON Web Key. jwk.ts has helpers for the members. */
  readonly jwk?: {
    readonly kty: string;
    /** Where types share a `kty`, the one `crv` that this type takes. */
    readonly crv?: string;
    read(jwk: Jwk): Decoded;
    /** With the private members if `key` is a private key. */
    write(key: Key): Jwk;
  };
  /** Bytes with no structure around them. */
  readonly raw?: {
    read(bytes: Bytes, options: { private: boolean; curve?: string }): Decoded;
    /** The secret if `key` is a private key, otherwise the public value. */
    write(key: Key): Bytes;
  };
}
