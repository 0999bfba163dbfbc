// What the key types have in common whose keys are plain strings of bytes.
import { type Bytes, checkBytes, equalBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { hexControl, utf8Control } from "./controls.ts";
import {
  createPrivateKey,
  createPublicKey,
  type KeyTypeName,
  mismatchedPair,
  type PrivateKey,
  type PublicKey,
} from "./key.ts";
import type { Awaitable, Generator, KeyType, RawKeyType, Task } from "./key_type.ts";

/** The shape of a type's keys. */
export interface RawShape {
  readonly name: KeyTypeName;
  /** The size that OpenSSL reports. */
  readonly bits: number;
  readonly privateLength: number;
  readonly publicLength: number;
  /** The public key of a secret, by noble. */
  publicOf(secret: Bytes): Awaitable<Bytes>;
}

/** A copy of `raw`, which must have one of the `lengths`. `what` is such as "X448 public key". */
export function copyOfLength(raw: Uint8Array, what: string, ...lengths: number[]): Bytes {
  if (lengths.includes(raw.length)) return new Uint8Array(raw);
  const message = `an ${what} has ${lengths.join(" or ")} bytes, not ${raw.length}`;
  throw new SealkitError("INVALID_KEY", message);
}

/** Throws unless `ciphertext` is as long as those of the KEM called `name`. */
export function checkCiphertext(ciphertext: Uint8Array, name: string, length: number): void {
  if (ciphertext.length === length) return;
  const message = `a ciphertext for ${name} has ${length} bytes, not ${ciphertext.length}`;
  throw new SealkitError("MALFORMED", message);
}

/** Generates with `make`, which is given the raw private key if the caller has set one. */
export function rawGenerator(
  make: (raw: Uint8Array | undefined, task: Task) => Awaitable<PrivateKey>,
): Generator<PrivateKey> {
  return {
    options: ["key"],
    controls: [utf8Control("key", "key"), hexControl("key", "hexkey")],
    generate: ({ key }: { key?: unknown }, task) =>
      make(key === undefined ? undefined : checkBytes(key, "key"), task),
  };
}

/** A private key whose public key is worked out when it is first needed. */
export function deferredPair(
  type: RawKeyType,
  { bits, publicOf }: { bits: number; publicOf(secret: Bytes): Bytes },
  secret: Bytes,
): PrivateKey {
  const publicKey = (): PublicKey => type.publicKey(publicOf(secret));
  return createPrivateKey(type, secret, { details: { bits }, publicKey });
}

/** A key type of this shape. `pairOf` takes over a secret of the right length. */
export function rawKeyType<Made extends Awaitable<PrivateKey>>(
  shape: RawShape,
  pairOf: (secret: Bytes) => Made,
  rest: Omit<KeyType<Bytes, Bytes>, "name" | "workload">,
): RawKeyType<Made> {
  const { name, bits, privateLength, publicLength } = shape;
  const type: RawKeyType<Made> = {
    name,
    workload: "ecx",
    privateLength,
    publicLength,
    publicKey: (raw) =>
      createPublicKey(type, copyOfLength(raw, `${name} public key`, publicLength), { bits }),
    privateKey: (raw) => pairOf(copyOfLength(raw, `${name} private key`, privateLength)),
    equalPublic: equalBytes,
    async checkPrivate(secret, publicKey) {
      if (!equalBytes(await shape.publicOf(secret), publicKey)) throw mismatchedPair();
    },
    ...rest,
  };
  return type;
}
