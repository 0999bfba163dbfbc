// The key behind a `recipient()` or an `identity()`. Those return at once, but a CryptoKey can only
// be read asynchronously, so its type is told now and the key itself is loaded on first use.
import { typeName } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { isCryptoKey, readCryptoKey } from "../../pkey/encoding/crypto_key.ts";
import type { Codec } from "../../pkey/encoding/forms.ts";
import {
  type AnyKey,
  isKey,
  type PrivateKey,
  privateKeyOf,
  type PublicKey,
  publicKeyOf,
  stateOf,
} from "../../pkey/key.ts";

/** A caller's key. */
export interface KeyHandle<K> {
  /** The curve of an EC key, and the type of any other. */
  readonly name: string;
  /** The size, which matters for RSA. */
  readonly bits?: number;
  load(): K | Promise<K>;
}

/** The handles of the objects that `recipient()` made. */
export const publicHandles: WeakMap<object, KeyHandle<PublicKey>> = /* @__PURE__ */ new WeakMap();
/** The handles of the objects that `identity()` made. */
export const privateHandles: WeakMap<object, KeyHandle<PrivateKey>> = /* @__PURE__ */ new WeakMap();

/** A CryptoKey, unlike a key of ours, brings no code with it. A page loads only that of its keys. */
const CODECS: Readonly<Record<string, () => Promise<Codec>>> = {
  "X25519": async () => (await import("../../pkey/x25519/codec.ts")).x25519Codec,
  "X448": async () => (await import("../../pkey/x448/codec.ts")).x448Codec,
  "Ed25519": async () => (await import("../../pkey/ed25519/codec.ts")).ed25519Codec,
  "ECDH": async () => (await import("../../pkey/ec/codec.ts")).ecCodec,
  "RSA-OAEP": async () => (await import("../../pkey/rsa/codec.ts")).rsaCodec,
};

/** A CryptoKey is tied to one algorithm, and must be able to open what is sealed to it. */
function nameOf({ algorithm, extractable }: CryptoKey): string {
  const { name, namedCurve, hash } = algorithm as EcKeyAlgorithm & RsaHashedKeyAlgorithm;
  // The twin comes from the secret itself, which such a key keeps for signing.
  if (name === "Ed25519" && !extractable) return "non-extractable Ed25519";
  if (name !== "RSA-OAEP") return name === "ECDH" ? namedCurve : name;
  return hash.name === "SHA-256" ? "RSA" : `RSA-OAEP ${hash.name}`;
}

function ofKey<K>(pick: (key: AnyKey) => K, given: AnyKey): KeyHandle<K> {
  const key = pick(given);
  const { cryptoKey, details, type } = stateOf(given);
  // Sealing needs only the public half of a signing key, whoever holds the secret.
  const tied = cryptoKey && (key === given || type.name !== "Ed25519");
  const name = tied ? nameOf(cryptoKey) : type.name === "EC" ? details.curve! : type.name;
  return { name, bits: details.bits, load: () => key };
}

function ofCryptoKey<K>(pick: (key: AnyKey) => K, key: CryptoKey, pair?: CryptoKey): KeyHandle<K> {
  const read = async (): Promise<K> =>
    pick(await readCryptoKey([await CODECS[key.algorithm.name]()], key, pair));
  // The key is kept, not its promise: workerd ties a promise to the request that made it.
  let loaded: K | undefined;
  return {
    name: nameOf(key),
    bits: (key.algorithm as RsaKeyAlgorithm).modulusLength,
    load: () => loaded ?? read().then((key) => loaded = key),
  };
}

function pairOf(value: unknown, where: string): CryptoKeyPair {
  const { privateKey, publicKey } = (value ?? {}) as Partial<CryptoKeyPair>;
  if (isCryptoKey(privateKey) && isCryptoKey(publicKey)) return { privateKey, publicKey };
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${where} takes a key from importKey or generateKey, or a CryptoKey, not ${typeName(value)}`,
  );
}

/** Checks the argument of `recipient()`. */
export function publicHandle(value: unknown): KeyHandle<PublicKey> {
  if (isKey(value)) return ofKey(publicKeyOf, value);
  return ofCryptoKey(
    publicKeyOf,
    isCryptoKey(value) ? value : pairOf(value, "recipient").publicKey,
  );
}

/** Checks the argument of `identity()`. */
export function privateHandle(value: unknown): KeyHandle<PrivateKey> {
  if (isKey(value)) return ofKey(privateKeyOf, value);
  const { privateKey, publicKey } = isCryptoKey(value)
    ? { privateKey: value, publicKey: undefined }
    : pairOf(value, "identity");
  if (privateKey.type === "private") return ofCryptoKey(privateKeyOf, privateKey, publicKey);
  throw new SealkitError(
    "INVALID_KEY",
    `a private key is needed, but got a ${privateKey.type} CryptoKey`,
  );
}
