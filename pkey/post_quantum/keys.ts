// What the keys of ML-KEM, ML-DSA and SLH-DSA have in common: making, reading and checking them.
import { type Bytes, equalBytes, randomBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { hexControl } from "../controls.ts";
import {
  cached,
  createHeldKey,
  createPrivateKey,
  createPublicKey,
  mismatchedPair,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import type { Awaitable, KeyType } from "../key_type.ts";
import { generateWith } from "../native.ts";
import { copyOfLength, rawGenerator } from "../raw_key.ts";
import {
  generateNative,
  importPublic,
  type Native,
  natively,
  usagesOf,
  webcrypto,
} from "./native.ts";
import type { Keys, ParameterSet, Secret } from "./secret.ts";

/** The key type of a parameter set. */
export interface PostQuantumType extends KeyType<Secret, Bytes> {
  readonly set: ParameterSet;
  /** Copies the bytes. The wrong length is `INVALID_KEY`. */
  publicKey(raw: Uint8Array): PublicKey;
  /** Copies the bytes. A wrong length, or forms that disagree, are `INVALID_KEY`. */
  privateKey(secret: Secret): Promise<PrivateKey>;
  /** The same for bare bytes: a seed or an expanded key, as the length tells. */
  rawPrivateKey(raw: Uint8Array): Promise<PrivateKey>;
}

/** What sets signing apart from encapsulating. */
export interface Scheme<Noble extends Keys> {
  /** Whether a provider's two keys are a pair, and it agrees with noble about what they do. */
  agrees(
    native: Native,
    set: ParameterSet<Noble>,
    keys: { secret: unknown; open: unknown; publicKey: Bytes },
    context?: Bytes,
  ): Promise<boolean>;
  /** The operations. `works` tells whether a provider has passed its self-test. */
  operations(
    set: ParameterSet<Noble>,
    works: (native: Native, context?: Bytes) => Awaitable<boolean>,
  ): Partial<KeyType<Secret, Bytes>>;
}

/** The expanded form of a private key, which is what noble works with. */
export function expandedOf(set: ParameterSet, key: PrivateKey): Awaitable<Bytes> {
  const { seed, expanded } = privateMaterial<Secret>(key);
  return expanded ??
    cached(key, "expanded", async () => (await set.noble()).keygen(seed).secretKey);
}

/** Has a provider make a key pair and use it, with noble as the known answer. */
async function selfTest<Noble extends Keys>(
  native: Native,
  set: ParameterSet<Noble>,
  scheme: Scheme<Noble>,
  context?: Bytes,
): Promise<boolean> {
  const { secret, publicKey, key } = await generateNative(native, set);
  const derived = (await set.noble()).keygen(seedOf(set, secret)).publicKey;
  const keys = { secret: key, open: await importPublic(native, set, publicKey), publicKey };
  return equalBytes(derived, publicKey) && await scheme.agrees(native, set, keys, context);
}

/** The seed of a key. That of SLH-DSA is the start of its one form. */
function seedOf(set: ParameterSet, { seed, expanded }: Secret): Bytes | undefined {
  return set.storesSeed ? seed : expanded!.subarray(0, set.seedLength);
}

/** The key type of `set`. */
export function postQuantumType<Noble extends Keys>(
  set: ParameterSet<Noble>,
  scheme: Scheme<Noble>,
): PostQuantumType {
  const { name, bits } = set;
  // A context has its own trial: Deno refuses one, and Node 24.7 ignores it.
  const works = (native: Native, context?: Bytes): Awaitable<boolean> =>
    passesSelfTest(
      `${native.name} ${set.trial().name}${context?.length ? " with a context" : ""}`,
      () => selfTest(native, set.trial(), scheme, context?.length ? context : undefined),
    );
  const pair = (secret: Secret, publicKey: Bytes): PrivateKey =>
    createPrivateKey(type, secret, type.publicKey(publicKey));
  const invalid = (reason: string): SealkitError =>
    new SealkitError("INVALID_KEY", `the ${name} private key ${reason}`);

  async function fromSeed(seed: Bytes, stated?: Bytes): Promise<PrivateKey> {
    const { secretKey, publicKey } = (await set.noble()).keygen(seed);
    if (stated && !equalBytes(stated, secretKey)) throw invalid("does not come from its seed");
    if (!set.storesSeed) return pair({ expanded: secretKey }, publicKey);
    const key = pair({ seed, expanded: stated }, publicKey);
    cached(key, "expanded", () => secretKey);
    return key;
  }

  async function fromExpanded(expanded: Bytes): Promise<PrivateKey> {
    const noble = await set.noble();
    try {
      const publicKey = noble.getPublicKey(expanded);
      if (await set.isSound(noble, expanded, publicKey)) return pair({ expanded }, publicKey);
    } catch {
      // noble refuses a coefficient that is out of range.
    }
    throw invalid("has parts that do not fit each other");
  }

  const generator = rawGenerator((raw, task) =>
    raw ? type.rawPrivateKey(raw) : generateWith(type, task, {
      ...natively(async (native) => {
        if (!await works(native)) return undefined;
        const made = await generateNative(native, set);
        const key = pair(made.secret, made.publicKey);
        cached(key, native.name, () => made.key);
        return key;
      }),
      noble: () => fromSeed(randomBytes(set.seedLength)),
    })
  );

  const type: PostQuantumType = {
    name,
    set,
    workload: "post-quantum",
    usages: usagesOf(set),
    equalPublic: equalBytes,
    keyGenerator: { ...generator, controls: [...generator.controls, hexControl("key", "hexseed")] },
    publicKey: (raw) =>
      createPublicKey(type, copyOfLength(raw, `${name} public key`, set.publicLength), { bits }),
    async privateKey(secret) {
      const seed = secret.seed && copyOfLength(secret.seed, `${name} seed`, set.seedLength);
      const expanded = secret.expanded &&
        copyOfLength(secret.expanded, `${name} private key`, set.expandedLength);
      return await (seed ? fromSeed(seed, expanded) : fromExpanded(expanded!));
    },
    async rawPrivateKey(raw) {
      const bytes = copyOfLength(raw, `${name} private key`, set.seedLength, set.expandedLength);
      return await (bytes.length === set.seedLength ? fromSeed(bytes) : fromExpanded(bytes));
    },
    async checkPrivate(secret, publicKey) {
      const seed = seedOf(set, secret);
      const key = await (seed ? fromSeed(seed, secret.expanded) : fromExpanded(secret.expanded!));
      if (!equalBytes(publicMaterial(key), publicKey)) throw mismatchedPair();
    },
    async holdCryptoKey(secret, stated) {
      if (stated) {
        const publicKey = publicMaterial<Bytes>(stated);
        const keys = { secret, open: await importPublic(webcrypto, set, publicKey), publicKey };
        if (!await scheme.agrees(webcrypto, set, keys)) throw mismatchedPair();
      }
      return createHeldKey(type, secret, { details: { bits }, publicKey: stated });
    },
    ...scheme.operations(set, works),
  };
  return type;
}
