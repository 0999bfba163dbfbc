import { adoptKey, type Cipher } from "../../aead/primitive.ts";
import { type Bytes, concatBytes, EMPTY, label, randomBytes } from "../../internal/bytes.ts";
import type { MaybePromise } from "../../internal/promises.ts";
import { STREAM_AES, STREAM_SHA256 } from "./primitives.ts";
import type { Slot } from "./recipient.ts";

const SALT_LENGTH = 32;
/** Each slot draws its own salt, so its key seals once and the nonce can be zero. */
const NONCE = /* @__PURE__ */ new Uint8Array(12);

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
  salt: Bytes;
  brief?: boolean;
}

async function withWrappingKey<T>(
  { type, secret, salt, brief }: WrapInput,
  use: (cipher: Cipher) => MaybePromise<T>,
): Promise<T> {
  const key = await STREAM_SHA256.hkdf(secret, salt, label(`sealkit/v1/${type}`), 32);
  // The chunks' provider, so that a process loads and checks only one.
  const cipher = await adoptKey(STREAM_AES, key, undefined, brief ? "aes-gcm" : "aes-gcm stream");
  try {
    return await use(cipher);
  } finally {
    cipher.dispose();
  }
}

/** Encrypts the file key: 48 bytes, in pieces. */
export function wrapFileKey(input: WrapInput, fileKey: Bytes): Promise<Uint8Array[]> {
  return withWrappingKey(input, (cipher) => cipher.seal(NONCE, fileKey, EMPTY));
}

/** Reverses {@linkcode wrapFileKey}; `undefined` means that it was for another secret. */
export function unwrapFileKey(input: WrapInput, wrapped: Bytes): Promise<Bytes | undefined> {
  return withWrappingKey(input, (cipher) => cipher.open(NONCE, wrapped, EMPTY));
}

/** Makes a `key` slot. */
export async function wrapForSecretKey(
  secret: Bytes,
  fileKey: Bytes,
  brief?: boolean,
): Promise<Slot> {
  const salt = randomBytes(SALT_LENGTH);
  const wrapped = await wrapFileKey({ type: "key", secret, salt, brief }, fileKey);
  return { type: "key", body: concatBytes(salt, ...wrapped) };
}

/** The file key in a `key` slot, if it was made for `secret`. */
export function unwrapWithSecretKey(
  secret: Bytes,
  { type, body }: Slot,
  brief?: boolean,
): MaybePromise<Bytes | undefined> {
  if (type !== "key") return undefined;
  const salt = body.subarray(0, SALT_LENGTH) as Bytes;
  return unwrapFileKey({ type, secret, salt, brief }, body.subarray(SALT_LENGTH) as Bytes);
}
