// The contract between the public calls and the key types. Nothing here is public.
//
// A key refers to its type, so sign(), derive() and the checks need no registry, and a bundle holds
// only the types that it names. A type is a plain object with no work at import time (mark helper
// calls in it /* @__PURE__ */). It never imports another type, registry.ts or a mod.ts. Its codec
// (key_codec.ts) imports it and not the other way round.
//
// The public option interfaces of a type are in options.ts in its folder, and signatures.ts maps
// type names to them. Options that mean the same have one name in every type:
//
//   digest         a name for getDigest(); SHA256 where a signature needs one and none is named
//   prehashed      the data is a ready digest, not a message (what `openssl pkeyutl` does without -rawin)
//   encoding       "der" (default) or "p1363", of DSA and ECDSA signatures
//   bits           the size to generate
//   allowWeakSize  the opt-in for generating less than 2048 bits
//
// The public calls handle `provider`, `controls`, `signal` and `onProgress`, so no type lists them.
import type { Bytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import type { Pacer } from "../internal/pacer.ts";
import type { Provider, Workload } from "../internal/providers.ts";
import type { Configurable } from "./controls.ts";
import type { Kem } from "./hpke/kem.ts";
import {
  type AnyKey,
  type KeyClass,
  type KeyParameters,
  type MacKey,
  type PrivateKey,
  type PublicKey,
  stateOf,
} from "./key.ts";

/** A value, or a promise of it. Return the plain value where you can: it is faster. */
export type Awaitable<T> = T | Promise<T>;

/**
 * The ways to carry out one operation, by provider; plain BigInt code counts as `noble`. They are
 * tried in the order of the provider table. Each imports its native key (keep it with `cached`),
 * passes `passesSelfTest`, and returns the function that does the work.
 *
 * Leave a provider out, return `undefined` or throw, and the next is taken. The same happens when
 * the work itself throws anything but a `SealkitError`, which counts as a native refusal. So turn a
 * verdict on the input, such as a failed decryption, into a `SealkitError` or `false`.
 *
 * Where `heldCryptoKey(key)` gives a `CryptoKey`, only `webcrypto` is tried, and must use that key
 * or give `undefined`. Call `privateMaterial` inside the backends, since it throws for such a key.
 */
export type Backends<Run> = { readonly [P in Provider]?: () => Awaitable<Run | undefined> };

/**
 * One operation. The function that is chosen is remembered for each key and set of options, so
 * `prepare` and the backends may be slow, and the work should be little but the native call.
 */
export interface Operation<Key, Run> extends Configurable {
  /**
   * Checks the values in `options` and applies the defaults. Control strings are merged in, and
   * byte arrays are private copies. Declare the parameter as your own options interface.
   */
  prepare(key: Key, options: object): Backends<Run>;
  /** The values that stand for options that are not set, for a context to read back. */
  defaults?(key: AnyKey): object;
  /** The `node` and `noble` functions neither change nor keep their input, so it needs no copy. */
  readonly borrows?: boolean;
}

/** Signs, encrypts, decrypts or recovers. `data` is a private copy; the result owns its buffer. */
export type Transform = (data: Bytes) => Awaitable<Bytes>;

/** Verifies. A signature that is malformed, or of the wrong length, is `false` and not an error. */
export type Verifier = (signature: Bytes, data: Bytes) => Awaitable<boolean>;

/** Derives a secret. `peer` has the key's parameters, or else its type; its value is unchecked. */
export type Deriver = (peer: PublicKey) => Awaitable<Bytes>;

/** Makes a fresh secret, and the ciphertext from which the private key gets it back. */
export type Encapsulator = () => Awaitable<{ secret: Bytes; ciphertext: Bytes }>;

/** OpenSSL's four phases of a prime search, which it numbers 0 to 3. */
export type ProgressPhase = "candidate" | "test" | "prime" | "done";

/** The surroundings of long work. */
export interface Task {
  /** `if (task.pacer.due) await task.pacer.pause()` lets timers run, and throws once aborted. */
  readonly pacer: Pacer;
  /** The call rejects as soon as this aborts, even while native work is pending. */
  readonly signal: AbortSignal | undefined;
  /** The provider that the caller pinned, for `providerOrder`. */
  readonly provider: Provider | undefined;
  /** Whether there is an `onProgress`. Without one, generate natively where that is possible. */
  readonly observed: boolean;
  /** Calls `onProgress`, if there is one, and throws if that returns `false`. */
  report(phase: ProgressPhase, count: number): void;
}

/** Makes keys or parameters. */
export interface Generator<Result> extends Configurable {
  /** The values of options that are not set. They are merged in, and a context reads them back. */
  readonly defaults?: object;
  /** Checks the values in `options`, which are prepared as for an operation, and generates. */
  generate(options: object, task: Task): Awaitable<Result>;
}

/**
 * A key type, whose private, public and parameter material are `S`, `P` and `D`. Whatever is left
 * out is `UNSUPPORTED`. Make keys with the `create...` functions of key.ts, and open them with
 * `privateMaterial`, `publicMaterial` and `parameterMaterial`.
 */
export interface KeyType<S = unknown, P = unknown, D = unknown> extends KeyClass<P, D> {
  /** The row of the provider table. */
  readonly workload: Workload;

  /** `generateKey(name, options)`. For DSA and DH it makes or looks up the parameters too. */
  readonly keyGenerator: Generator<PrivateKey | MacKey>;
  /** `generateParameters(name, options)`. */
  readonly parameterGenerator?: Generator<KeyParameters>;
  /** For a type without parameters: the options that generate another key like this one. */
  settingsOf?(key: PublicKey | PrivateKey): object;
  /** `generateKey(parameters, options)`. */
  keyGeneratorFor?(parameters: KeyParameters): Generator<PrivateKey>;

  /** The checks throw `INVALID_KEY` with the reason. Each covers its own part only. */
  checkParameters?(parameters: D, task: Task): Awaitable<void>;
  /** Checks the public value. */
  checkPublic?(publicKey: P, task: Task): Awaitable<void>;
  /** Checks the secret, and that it belongs to the public key. `checkPublic` has run before. */
  checkPrivate?(secret: S, publicKey: P, task: Task): Awaitable<void>;

  readonly sign?: Operation<PrivateKey, Transform>;
  /** A MAC type gets its `MacKey` here and in `sign`. */
  readonly verify?: Operation<PublicKey, Verifier>;
  /** Takes the signature. One that does not hold is `AUTH_FAILED`. */
  readonly verifyRecover?: Operation<PublicKey, Transform>;
  readonly encrypt?: Operation<PublicKey, Transform>;
  /** A ciphertext that does not decrypt is `AUTH_FAILED`, with one message for every cause. */
  readonly decrypt?: Operation<PrivateKey, Transform>;
  /** A peer key that fails validation is `INVALID_KEY`. */
  readonly derive?: Operation<PrivateKey, Deriver>;
  readonly encapsulate?: Operation<PublicKey, Encapsulator>;
  /** Takes the ciphertext. One of the wrong length is `MALFORMED`. */
  readonly decapsulate?: Operation<PrivateKey, Transform>;

  /** The KEM with which HPKE seals to this key, if it has one. */
  kem?(key: AnyKey): Kem | undefined;

  /** What WebCrypto lets the keys do, for a type that is one of its algorithms under this name. */
  readonly usages?: readonly [secret: readonly string[], open: readonly string[]];
  /**
   * Wraps a non-extractable private `CryptoKey` of this type with `createHeldKey`. `publicKey` is
   * given when the caller imported a `CryptoKeyPair`.
   */
  holdCryptoKey?(cryptoKey: CryptoKey, publicKey?: PublicKey): Awaitable<PrivateKey>;
}

/**
 * X25519, X448, Ed25519, Ed448 and the hybrid: both materials are the raw bytes of the key. `Made`
 * is a promise where a provider has to work out the public key.
 */
export interface RawKeyType<Made extends Awaitable<PrivateKey> = PrivateKey>
  extends KeyType<Bytes, Bytes> {
  readonly privateLength: number;
  readonly publicLength: number;
  /** Copies the bytes. The wrong length is `INVALID_KEY`. */
  privateKey(raw: Uint8Array): Made;
  /** Copies the bytes. The wrong length is `INVALID_KEY`. */
  publicKey(raw: Uint8Array): PublicKey;
}

/** The type of a caller's key. */
export function typeOf(key: unknown): KeyType {
  return stateOf(key).type as KeyType;
}

/** The KEM with which HPKE seals to `key`. */
export function kemOf(key: AnyKey): Kem {
  const kem = typeOf(key).kem?.(key);
  if (kem) return kem;
  throw new SealkitError(
    "UNSUPPORTED",
    `HPKE has no KEM for ${key.details.curve ?? key.type} keys`,
  );
}
