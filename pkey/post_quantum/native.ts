// One face for the two native providers: Node's from 24.7, and WebCrypto's modern algorithms.
import { type Bytes, ownBytes } from "../../internal/bytes.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { subtle } from "../../internal/runtime.ts";
import { readSequence } from "../encoding/der.ts";
import {
  derAlgorithm,
  derBits,
  derInteger,
  derOctets,
  derSequence,
} from "../encoding/der_writer.ts";
import {
  cached,
  heldCryptoKey,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import type { Awaitable } from "../key_type.ts";
import { type ParameterSet, readSecret, type Secret, writeSecret } from "./secret.ts";

type Encapsulation = { secret: Bytes; ciphertext: Bytes };

/** A provider. `Key` is its own kind of key. */
export interface Native<Key = unknown> {
  readonly name: "node" | "webcrypto";
  generate(set: ParameterSet): Awaitable<{ pkcs8: Uint8Array; spki: Uint8Array; key: Key }>;
  importKey(set: ParameterSet, type: "pkcs8" | "spki", der: Bytes): Awaitable<Key>;
  sign(key: Key, data: Bytes, context: Bytes): Awaitable<Bytes>;
  verify(key: Key, signature: Bytes, data: Bytes, context: Bytes): Awaitable<boolean>;
  encapsulate(key: Key): Awaitable<Encapsulation>;
  decapsulate(key: Key, ciphertext: Bytes): Awaitable<Bytes>;
}

/** What WebCrypto lets the private and the public key of a set do. */
export function usagesOf({ name }: ParameterSet): [secret: string[], open: string[]] {
  if (!name.includes("KEM")) return [["sign"], ["verify"]];
  return [["decapsulateBits", "decapsulateKey"], ["encapsulateBits", "encapsulateKey"]];
}

// The runtimes' type declarations do not have these algorithms yet.
// deno-lint-ignore no-explicit-any
type Untyped = any;

const node: Native<Untyped> = {
  name: "node",
  generate({ name }) {
    const pair = (nodeCrypto() as Untyped).generateKeyPairSync(name.toLowerCase());
    return {
      pkcs8: pair.privateKey.export({ format: "der", type: "pkcs8" }),
      spki: pair.publicKey.export({ format: "der", type: "spki" }),
      key: pair.privateKey,
    };
  },
  importKey: (_set, type, key: Untyped) =>
    type === "spki"
      ? nodeCrypto().createPublicKey({ key, format: "der", type })
      : nodeCrypto().createPrivateKey({ key, format: "der", type }),
  sign: (key, data, context) =>
    ownBytes(nodeCrypto().sign(null, data, { key, context } as Untyped)),
  verify: (key, signature, data, context) =>
    nodeCrypto().verify(null, data, { key, context } as Untyped, signature),
  encapsulate(key) {
    const { sharedKey, ciphertext } = (nodeCrypto() as Untyped).encapsulate(key);
    return { secret: ownBytes(sharedKey), ciphertext: ownBytes(ciphertext) };
  },
  decapsulate: (key, ciphertext) =>
    ownBytes((nodeCrypto() as Untyped).decapsulate(key, ciphertext)),
};

const modern = (): Untyped => subtle();

/** WebCrypto. */
export const webcrypto: Native<CryptoKey> = {
  name: "webcrypto",
  async generate(set) {
    const pair = await modern().generateKey(set.name, true, usagesOf(set).flat());
    return {
      pkcs8: new Uint8Array(await subtle().exportKey("pkcs8", pair.privateKey)),
      spki: new Uint8Array(await subtle().exportKey("spki", pair.publicKey)),
      key: pair.privateKey,
    };
  },
  importKey: (set, type, der) =>
    modern().importKey(type, der, set.name, false, usagesOf(set)[type === "spki" ? 1 : 0]),
  sign: async (key, data, context) =>
    new Uint8Array(await modern().sign({ name: key.algorithm.name, context }, key, data)),
  verify: (key, signature, data, context) =>
    modern().verify({ name: key.algorithm.name, context }, key, signature, data),
  async encapsulate(key) {
    const { sharedKey, ciphertext } = await modern().encapsulateBits(key.algorithm.name, key);
    return { secret: new Uint8Array(sharedKey), ciphertext: new Uint8Array(ciphertext) };
  },
  decapsulate: async (key, ciphertext) =>
    new Uint8Array(await modern().decapsulateBits(key.algorithm.name, key, ciphertext)),
};

/** Backends that do the same on each native provider. */
export function natively<Run>(
  use: (native: Native) => Promise<Run | undefined>,
): Record<Native["name"], () => Promise<Run | undefined>> {
  return { node: () => use(node), webcrypto: () => use(webcrypto) };
}

/** A new key pair from a provider: its bytes, and the provider's own private key. */
export async function generateNative(
  native: Native,
  set: ParameterSet,
): Promise<{ secret: Secret; publicKey: Bytes; key: unknown }> {
  const { pkcs8, spki, key } = await native.generate(set);
  const { seed, expanded } = readSequence(ownBytes(pkcs8), (fields) => {
    fields.number();
    fields.algorithm();
    return readSecret(set, fields.octets());
  });
  const publicKey = new Uint8Array(spki.subarray(-set.publicLength));
  return { secret: seed ? { seed } : { expanded }, publicKey, key };
}

/** A public key for a provider. */
export function importPublic(native: Native, set: ParameterSet, bytes: Bytes): Awaitable<unknown> {
  return native.importKey(set, "spki", derSequence(derAlgorithm({ oid: set.oid }), derBits(bytes)));
}

/** A private key for a provider. Most read only the seed form. */
export function importSecret(
  native: Native,
  set: ParameterSet,
  secret: Secret,
): Awaitable<unknown> {
  const body = derOctets(writeSecret(set, secret.seed ? { seed: secret.seed } : secret));
  const algorithm = derAlgorithm({ oid: set.oid });
  return native.importKey(set, "pkcs8", derSequence(derInteger(0), algorithm, body));
}

/** A caller's key as the provider's own. */
export function nativeKey(
  native: Native,
  set: ParameterSet,
  key: PrivateKey | PublicKey,
): Awaitable<unknown> {
  if (key.kind === "public") {
    return cached(key, native.name, () => importPublic(native, set, publicMaterial(key)));
  }
  return heldCryptoKey(key) ??
    cached(key, native.name, () => importSecret(native, set, privateMaterial(key)));
}
