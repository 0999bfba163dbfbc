// The opaque key classes, and the functions through which the rest of the package makes and opens
// them. Only the classes are public.
import { typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import type { MlDsaName, MlKemName, SlhDsaName } from "./post_quantum/options.ts";

/** The key types that come as a private and a public key. */
export type KeyTypeName =
  | "RSA"
  | "RSA-PSS"
  | "DSA"
  | "DH"
  | "DHX"
  | "EC"
  | "SM2"
  | "X25519"
  | "X448"
  | "Ed25519"
  | "Ed448"
  | "MLKEM768-X25519"
  | MlKemName
  | MlDsaName
  | SlhDsaName;

/** The key types that are one shared secret. */
export type MacTypeName = "HMAC" | "CMAC" | "Poly1305" | "SipHash";

/** What can be told about a key without exporting it. None of it is secret. */
export interface KeyDetails {
  /** The size as OpenSSL reports it: of the modulus, the prime, the group order or the MAC key. */
  readonly bits: number;
  /** EC and SM2: the curve, such as `P-256`. */
  readonly curve?: string;
  /** DH: the named group, if the parameters are one. */
  readonly group?: string;
  /** DSA and DH: the size of the subgroup's order, where it is known. */
  readonly subgroupBits?: number;
  /** RSA and RSA-PSS: the public exponent. */
  readonly publicExponent?: bigint;
  /** A restricted RSA-PSS key: the only digest that it allows. */
  readonly digest?: string;
  /** A restricted RSA-PSS key: the only MGF1 digest that it allows. */
  readonly mgf1Digest?: string;
  /** A restricted RSA-PSS key: the shortest salt that it allows, in bytes. */
  readonly minSaltLength?: number;
}

/**
 * As much of a key type as the keys themselves use; key_type.ts has the rest. Its public and
 * parameter material are `P` and `D`.
 */
export interface KeyClass<P = unknown, D = unknown> {
  readonly name: KeyTypeName | MacTypeName;
  /** Whether two public keys of this type are the same, parameters included. */
  equalPublic?(a: P, b: P): boolean;
  /** Types that share this very function, as DH and DHX may, can derive with each other's keys. */
  equalParameters?(a: D, b: D): boolean;
}

/** What a key holds. */
export interface KeyState {
  readonly kind: "parameters" | "public" | "private" | "mac";
  readonly type: KeyClass;
  /** Undefined only where `cryptoKey` stands in for it. */
  readonly material: unknown;
  readonly details: KeyDetails;
  readonly parameters?: KeyParameters;
  /** Of a private key; a function until it is first needed. */
  publicKey?: PublicKey | (() => PublicKey);
  readonly cryptoKey?: CryptoKey;
  /** Native forms of the key, and whatever else is worth working out once. */
  readonly cache: Map<string, unknown>;
}

const states = /* @__PURE__ */ new WeakMap<object, KeyState>();

/** What keys and parameters have in common. Printing or serialising one shows no secret. */
export abstract class KeyObject<T extends string = string> {
  /** The key type, such as `RSA` or `X25519`. */
  declare readonly type: T;
  /** The size, the curve and other public facts. */
  declare readonly details: KeyDetails;

  /** Keys come from `generateKey` and `importKey`, not from `new`. */
  protected constructor() {
    throw new SealkitError("INVALID_ARGUMENT", "keys come from generateKey and importKey");
  }
}

/** The domain parameters of DSA, DH, EC or SM2 keys, from which keys can be generated. */
export class KeyParameters<T extends KeyTypeName = KeyTypeName> extends KeyObject<T> {
  /** Tells parameters from keys. */
  declare readonly kind: "parameters";

  /** Whether `other` is these parameters, or a key that has them. */
  equals(other: AnyKey): boolean {
    const mine = stateOf(this);
    const state = stateOf(other);
    const theirs = state.parameters ? stateOf(state.parameters) : state;
    return theirs.kind === "parameters" && mine.type.equalParameters !== undefined &&
      mine.type.equalParameters === theirs.type.equalParameters &&
      mine.type.equalParameters(mine.material, theirs.material);
  }
}

/** A public key. */
export class PublicKey<T extends KeyTypeName = KeyTypeName> extends KeyObject<T> {
  /** Tells a public key from other keys. */
  declare readonly kind: "public";

  /** The domain parameters, for the key types that have them. */
  get parameters(): KeyParameters<T> | undefined {
    return stateOf(this).parameters as KeyParameters<T> | undefined;
  }

  /** Whether `other` is this public key, or the private key that belongs to it. */
  equals(other: AnyKey): boolean {
    const mine = stateOf(this);
    if (stateOf(other).type !== mine.type || other.kind === "parameters") return false;
    return mine.type.equalPublic?.(mine.material, stateOf(publicKeyOf(other)).material) ?? false;
  }
}

/** A private key. It serves wherever its public key or its parameters do. */
export class PrivateKey<T extends KeyTypeName = KeyTypeName> extends KeyObject<T> {
  /** Tells a private key from other keys. */
  declare readonly kind: "private";

  /** The public key. `INVALID_KEY` for a non-extractable `CryptoKey` that does not reveal it. */
  get publicKey(): PublicKey<T> {
    const state = stateOf(this);
    if (typeof state.publicKey === "function") state.publicKey = state.publicKey();
    if (state.publicKey) return state.publicKey as PublicKey<T>;
    throw new SealkitError(
      "INVALID_KEY",
      "this non-extractable CryptoKey does not reveal its public key; import the CryptoKeyPair",
    );
  }

  /** The domain parameters, for the key types that have them. */
  get parameters(): KeyParameters<T> | undefined {
    return stateOf(this).parameters as KeyParameters<T> | undefined;
  }

  /** False if the secret stays inside a non-extractable `CryptoKey`. */
  get extractable(): boolean {
    return stateOf(this).material !== undefined;
  }
}

/** The secret key of a MAC, for `sign` and `verify`. */
export class MacKey<T extends MacTypeName = MacTypeName> extends KeyObject<T> {
  /** Tells a MAC key from other keys. */
  declare readonly kind: "mac";
}

/**
 * Any key of type `T`, or a set of parameters, as `importKey` may give. A call that needs another
 * kind of key than it gets is `INVALID_KEY`.
 */
export type AnyKey<T extends KeyTypeName | MacTypeName = KeyTypeName | MacTypeName> =
  | PrivateKey<T & KeyTypeName>
  | PublicKey<T & KeyTypeName>
  | KeyParameters<T & KeyTypeName>
  | MacKey<T & MacTypeName>;

/** `JSON.stringify` throws on a `bigint`, which would break the logging of anything with a key in it. */
function serialisable(details: KeyDetails): KeyDetails {
  if (details.publicExponent === undefined) return details;
  const value = (): object => ({ ...details, publicExponent: String(details.publicExponent) });
  return Object.defineProperty({ ...details }, "toJSON", { value });
}

function create<K>(prototype: object, state: Omit<KeyState, "cache">): K {
  const key = Object.create(prototype);
  key.kind = state.kind;
  key.type = state.type.name;
  key.details = Object.freeze(serialisable(state.details));
  states.set(key, { ...state, cache: new Map() });
  return Object.freeze(key);
}

/** Wraps parameters. The key takes over `material`, here and below: nobody may change it later. */
export function createParameters<D>(
  type: KeyClass<unknown, D>,
  material: D,
  details: KeyDetails,
): KeyParameters {
  return create(KeyParameters.prototype, { kind: "parameters", type, material, details });
}

/** Wraps a public key. A type that has domain parameters must give them. */
export function createPublicKey<P>(
  type: KeyClass<P>,
  material: P,
  details: KeyDetails,
  parameters?: KeyParameters,
): PublicKey {
  return create(PublicKey.prototype, { kind: "public", type, material, details, parameters });
}

/** What a private key is made from, besides its secret. */
export interface PrivateKeyParts {
  readonly details: KeyDetails;
  readonly parameters?: KeyParameters;
  /** A function is called when the public key is first needed. */
  readonly publicKey?: PublicKey | (() => PublicKey);
}

/** Wraps a private key. It takes details and parameters from its public key, if that is at hand. */
export function createPrivateKey<S>(
  type: KeyClass,
  material: S,
  from: PublicKey | PrivateKeyParts,
): PrivateKey {
  const parts = from instanceof PublicKey
    ? { details: from.details, parameters: from.parameters, publicKey: from }
    : from;
  return create(PrivateKey.prototype, { kind: "private", type, material, ...parts });
}

/** Wraps a non-extractable private `CryptoKey`. Its public key may be unknown. */
export function createHeldKey(
  type: KeyClass,
  cryptoKey: CryptoKey,
  parts: PrivateKeyParts,
): PrivateKey {
  const state = { kind: "private", type, material: undefined, cryptoKey, ...parts } as const;
  return create(PrivateKey.prototype, state);
}

/** Wraps a MAC key. */
export function createMacKey<S>(type: KeyClass, material: S, details: KeyDetails): MacKey {
  return create(MacKey.prototype, { kind: "mac", type, material, details });
}

/** Whether `value` is a key or a set of parameters. Its `kind` then tells which. */
export function isKey(value: unknown): value is AnyKey {
  return states.has(value as object);
}

/** Opens a key, or says that a caller's argument is none. */
export function stateOf(key: unknown): KeyState {
  const state = states.get(key as object);
  if (state) return state;
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `expected a key from generateKey or importKey, not ${typeName(key)}`,
  );
}

/** The error for a key of another kind than is `needed`. */
export function wrongKind(needed: string, { kind, type }: KeyState): SealkitError {
  const found = kind === "parameters" ? "parameters" : kind === "mac" ? "key" : `${kind} key`;
  return new SealkitError("INVALID_KEY", `${needed} needed, but got the ${type.name} ${found}`);
}

/** The error for a key pair whose halves do not go together. */
export function mismatchedPair(): SealkitError {
  return new SealkitError("INVALID_KEY", "the public key does not belong to the private key");
}

/** A caller's public key, or the public key of their private key. */
export function publicKeyOf(key: unknown): PublicKey {
  const state = stateOf(key);
  if (state.kind === "public") return key as PublicKey;
  if (state.kind === "private") return (key as PrivateKey).publicKey;
  throw wrongKind("a public key is", state);
}

/** A caller's private key. Anything else is an error that says what it is. */
export function privateKeyOf(key: unknown): PrivateKey {
  const state = stateOf(key);
  if (state.kind === "private") return key as PrivateKey;
  throw wrongKind("a private key is", state);
}

/** A caller's parameters, or those of their key. `UNSUPPORTED` for a type without any. */
export function parametersOf(key: unknown): KeyParameters {
  const state = stateOf(key);
  const parameters = state.kind === "parameters" ? key as KeyParameters : state.parameters;
  if (parameters) return parameters;
  throw new SealkitError("UNSUPPORTED", `${state.type.name} keys have no domain parameters`);
}

/** The secret of a private or MAC key. `INVALID_KEY` if it is in a non-extractable `CryptoKey`. */
export function privateMaterial<S>(key: PrivateKey | MacKey): S {
  const state = stateOf(key);
  if (state.kind !== "private" && state.kind !== "mac") throw wrongKind("a private key is", state);
  if (state.material !== undefined) return state.material as S;
  throw new SealkitError("INVALID_KEY", "the key is a non-extractable CryptoKey");
}

/** The material of a public key, or of a private key's public key. */
export function publicMaterial<P>(key: PublicKey | PrivateKey): P {
  return stateOf(publicKeyOf(key)).material as P;
}

/** The material of parameters, or of a key's parameters. */
export function parameterMaterial<D>(key: KeyParameters | PublicKey | PrivateKey): D {
  return stateOf(parametersOf(key)).material as D;
}

/** The non-extractable `CryptoKey` that stands in for this key's secret, if one does. */
export function heldCryptoKey(key: PrivateKey): CryptoKey | undefined {
  return stateOf(key).cryptoKey;
}

/**
 * What `make` returns, worked out once for each key and `slot`. A promise is returned the first
 * time and its value afterwards, because workerd ties a promise to the request that made it.
 */
export function cached<V>(key: AnyKey, slot: string, make: () => Promise<V>): V | Promise<V>;
export function cached<V>(key: AnyKey, slot: string, make: () => V): V;
export function cached(key: AnyKey, slot: string, make: () => unknown): unknown {
  const { cache } = stateOf(key);
  if (cache.has(slot)) return cache.get(slot);
  const keep = (value: unknown): unknown => (cache.set(slot, value), value);
  const made = make() as Partial<Promise<unknown>> | undefined;
  return typeof made?.then === "function" ? made.then(keep) : keep(made);
}
