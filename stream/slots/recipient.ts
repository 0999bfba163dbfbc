import { type Bytes, copyBytes, isBytes, typeName, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { Pacer } from "../../internal/pacer.ts";

/** A part of the header that holds the file key for one recipient. */
export interface Slot {
  /** The kind of slot. One of your own has a `/` in it, such as `example.com/kms`. */
  readonly type: string;
  /** At most 65,535 bytes, which are stored as they are. */
  readonly body: Uint8Array;
}

/** What a {@linkcode Recipient} or an {@linkcode Identity} is given besides its input. */
export interface SlotOptions {
  /** Aborted when the stream fails or is cancelled. */
  readonly signal: AbortSignal;
}

/** Shares the event loop between slots, each of which may take milliseconds of arithmetic. */
export function slotPacer(signal?: AbortSignal): Pacer {
  return new Pacer(signal, undefined, 16);
}

/** Someone to seal a stream to. Implement it to put a key service behind sealkit. */
export interface Recipient {
  /**
   * For a public key: whether it resists a quantum computer. `true` and `false` cannot be mixed in
   * one stream, since the weaker slot would undo the stronger. Leave it out for a symmetric key.
   */
  readonly postQuantum?: boolean;
  /** Encrypts the 32-byte file key. The array is wiped once the result is there. */
  wrap(fileKey: Uint8Array<ArrayBuffer>, options: SlotOptions): Slot | Promise<Slot>;
}

/** Someone who opens streams: the counterpart of a {@linkcode Recipient}. */
export interface Identity {
  /**
   * Returns the file key in `slot`, or nothing if the slot is someone else's. It is shown slots of
   * every type, before anything in them is verified. If it throws and no other key fits, the stream
   * fails with that error.
   */
  unwrap(
    slot: Slot,
    options: SlotOptions,
  ): Uint8Array | null | undefined | Promise<Uint8Array | null | undefined>;
}

/** What a stream is sealed to: 32-byte secret keys, passphrases and other recipients. */
export type SealKeys = Uint8Array | Recipient | readonly (Uint8Array | Recipient)[];

/** What a stream is opened with: 32-byte secret keys, passphrases and other identities. */
export type OpenKeys = Uint8Array | Identity | readonly (Uint8Array | Identity)[];

/** A key that has been checked; a secret key is a private copy. */
export type CheckedKey<T> = Bytes | T;

/** Checks a caller's keys, each of which is a secret key or an object with `method`. */
export function checkKeys<T>(keys: unknown, method: keyof T & string): CheckedKey<T>[] {
  const list: unknown[] = Array.isArray(keys) ? [...keys] : [keys];
  if (list.length === 0) throw new SealkitError("INVALID_ARGUMENT", "the list of keys is empty");
  return list.map((key) => {
    if (typeof (key as T | undefined)?.[method] === "function") return key as T;
    if (isBytes(key) && key.length === 32) return copyBytes(key, "key");
    const advice = "parseSecretKey reads one from text or from a key file's bytes";
    if (isBytes(key)) {
      throw new SealkitError(
        "INVALID_KEY",
        `a secret key has 32 bytes, not ${key.length}; ${advice}`,
      );
    }
    const helper = method === "wrap" ? "recipient(publicKey)" : "identity(privateKey)";
    const hint = typeof key === "string"
      ? `; ${advice}`
      : key === undefined
      ? "; if it comes from an environment variable, set that and read it with parseSecretKey"
      : "";
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `a key must be 32 bytes, passphrase(text), ${helper} or an object with ${method}(), ` +
        `not ${typeName(key)}${hint}`,
    );
  });
}

/** Wipes the private copies among checked keys. */
export function wipeKeys(keys: readonly unknown[]): void {
  for (const key of keys) if (isBytes(key)) wipe(key);
}

/** The objects that `passphrase()` made, with its arguments. Looking here loads no Argon2. */
export const passphrases: WeakMap<
  object,
  { text: string; memory?: number; passes?: number; lanes?: number; maxMemory?: number }
> = /* @__PURE__ */ new WeakMap();

/** Refuses recipients whose mix is weaker than the caller would expect. */
export function checkMix(recipients: readonly CheckedKey<Recipient>[]): void {
  const has = (postQuantum: boolean): boolean =>
    recipients.some((key) => (key as Recipient).postQuantum === postQuantum);
  if (has(true) && has(false)) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      "post-quantum recipients cannot be mixed with classical public keys, which would undo them",
    );
  }
}

/** Lends `work` a copy of a caller's keys, each a secret key or an object with `method`. */
export async function withKeys<K, T>(
  keys: Uint8Array | K | readonly (Uint8Array | K)[],
  method: keyof K & string,
  work: (keys: CheckedKey<K>[]) => Promise<T>,
): Promise<T> {
  const copies = checkKeys<K>(keys, method);
  try {
    return await work(copies);
  } finally {
    wipeKeys(copies);
  }
}
