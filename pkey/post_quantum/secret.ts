// A private key's forms, and how PKCS#8 holds them (RFC 9881, 9909 and 9935).
import type { Bytes } from "../../internal/bytes.ts";
import type { MaybePromise } from "../../internal/promises.ts";
import { CONTEXT, readDer, SEQUENCE } from "../encoding/der.ts";
import { derElement, derOctets, derSequence } from "../encoding/der_writer.ts";
import type { KeyTypeName } from "../key.ts";
import type { Awaitable } from "../key_type.ts";

/** What noble offers for the keys of every scheme. */
export interface Keys {
  keygen(seed?: Uint8Array): { secretKey: Bytes; publicKey: Bytes };
  getPublicKey(secretKey: Uint8Array): Bytes;
}

/** One parameter set of a scheme. */
export interface ParameterSet<Noble extends Keys = Keys> {
  readonly name: KeyTypeName;
  readonly oid: string;
  /** The size that OpenSSL reports. */
  readonly bits: number;
  readonly seedLength: number;
  readonly expandedLength: number;
  readonly publicLength: number;
  /** The length of a signature or a ciphertext. */
  readonly outputLength: number;
  /** Whether a key is stored as its seed. SLH-DSA's never is. */
  readonly storesSeed: boolean;
  /** The set of its scheme on which a provider is tried, since some take seconds. */
  trial(): ParameterSet<Noble>;
  /** Loads noble's implementation, which a page with a native one may never need. */
  noble(): MaybePromise<Noble>;
  /** Whether the parts of an expanded key fit each other, as far as that is quick to tell. */
  isSound(noble: Noble, expanded: Bytes, publicKey: Bytes): Awaitable<boolean>;
}

/** A private key as it was stored or made. At least one form is there. */
export interface Secret {
  readonly seed?: Bytes;
  readonly expanded?: Bytes;
}

/** The contents of PKCS#8's octet string, as views. */
export function readSecret({ storesSeed }: ParameterSet, body: Bytes): Secret {
  if (!storesSeed) return { expanded: body };
  return readDer(body, (reader) => {
    if (reader.tag === CONTEXT) return { seed: reader.contents(CONTEXT) };
    if (reader.tag !== SEQUENCE) return { expanded: reader.octets() };
    return reader.sequence((both) => ({ seed: both.octets(), expanded: both.octets() }));
  });
}

/** Undoes {@link readSecret}. */
export function writeSecret({ storesSeed }: ParameterSet, { seed, expanded }: Secret): Bytes {
  if (!storesSeed) return expanded!;
  if (!seed) return derOctets(expanded!);
  return expanded ? derSequence(derOctets(seed), derOctets(expanded)) : derElement(CONTEXT, seed);
}
