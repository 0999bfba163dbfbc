import { type Cipher, prepareCipher } from "../../aead/primitive.ts";
import {
  type Bytes,
  concatBytes,
  EMPTY,
  joinBytes,
  randomBytes,
  utf8,
  wipe,
} from "../../internal/bytes.ts";
import type { MaybePromise } from "../../internal/promises.ts";
import { STREAM_AES, STREAM_SHA256 } from "./primitives.ts";
import type { Slot } from "./recipient.ts";

const SALT_LENGTH = 32;

/**
 * Makes a secret key: 32 random bytes. Store it safely, as nothing opens without it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey } from "sealkit/stream";
 *
 * assert.equal(generateSecretKey().length, 32);
 * ```
 */
export function generateSecretKey(): Uint8Array<ArrayBuffer> {
  return randomBytes(32);
}

/** What the key that wraps a slot is derived from. It must stay unchanged until the call settles. */
export interface WrapInput {
  type: "key" | "argon2id";
  secret: Bytes;
  salt: Uint8Array;
  brief?: boolean;
}

async function withWrappingKey<T>(
  { type, secret, salt, brief }: WrapInput,
  use: (cipher: Cipher, nonce: Bytes) => MaybePromise<T>,
): Promise<T> {
  const key = await STREAM_SHA256.hkdf(
    secret,
    new Uint8Array(salt),
    utf8(`sealkit/v1/${type}`),
    32,
  );
  // The chunks' provider, so that a process loads and checks only one.
  const preparing = prepareCipher(STREAM_AES, key, undefined, brief ? "aes-gcm" : "aes-gcm stream");
  wipe(key);
  const cipher = await preparing;
  try {
    // Each slot draws its own salt, so this key seals once and the nonce can be zero.
    return await use(cipher, new Uint8Array(12));
  } finally {
    cipher.dispose();
  }
}

/** Encrypts the file key: 48 bytes. */
export async function wrapFileKey(input: WrapInput, fileKey: Bytes): Promise<Bytes> {
  return joinBytes(
    await withWrappingKey(input, (cipher, nonce) => cipher.seal(nonce, fileKey, EMPTY)),
  );
}

/** Reverses {@linkcode wrapFileKey}; `undefined` means that it was for another secret. */
export function unwrapFileKey(input: WrapInput, wrapped: Uint8Array): Promise<Bytes | undefined> {
  const copy = new Uint8Array(wrapped);
  return withWrappingKey(input, (cipher, nonce) => cipher.open(nonce, copy, EMPTY));
}

/** Makes a `key` slot. */
export async function wrapForSecretKey(
  secret: Bytes,
  fileKey: Bytes,
  brief?: boolean,
): Promise<Slot> {
  const salt = randomBytes(SALT_LENGTH);
  const wrapped = await wrapFileKey({ type: "key", secret, salt, brief }, fileKey);
  return { type: "key", body: concatBytes(salt, wrapped) };
}

/** The file key in a `key` slot, if it was made for `secret`. */
export async function unwrapWithSecretKey(
  secret: Bytes,
  { type, body }: Slot,
  brief?: boolean,
): Promise<Bytes | undefined> {
  if (type !== "key") return undefined;
  const salt = body.subarray(0, SALT_LENGTH);
  return await unwrapFileKey({ type, secret, salt, brief }, body.subarray(SALT_LENGTH));
}
