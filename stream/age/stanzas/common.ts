// What age's recipient types share. Most wrap the 16-byte file key into a 32-byte body.
import { CHACHA20_POLY1305 } from "../../../aead/chacha.ts";
import { adoptKey, type Cipher } from "../../../aead/primitive.ts";
import { type Bytes, EMPTY, joinBytes } from "../../../internal/bytes.ts";
import type { SealkitError } from "../../../internal/errors.ts";
import type { MaybePromise } from "../../../internal/promises.ts";
import type { PrivateKey, PublicKey } from "../../../pkey/key.ts";
import { type AgeStanza, decodeField, malformedHeader } from "../header.ts";

/** A recipient type for public keys. */
export interface KeyStanza {
  wrap(key: PublicKey, fileKey: Bytes): Promise<AgeStanza>;
  /** Takes a stanza of this type. `undefined` means that it is someone else's. */
  unwrap(key: PrivateKey, stanza: AgeStanza): Promise<Bytes | undefined>;
  /** Where a stanza of this type names its key: whether that is `key`. */
  names?(key: PublicKey, stanza: AgeStanza): boolean;
}

/** The most that the age command reads: 4 GiB. */
export const HIGHEST_WORK_FACTOR = 22;

const BODY_LENGTH = 32;

/** Checks a stanza's shape before anything is decrypted, and decodes its argument at `index`. */
export function checkedArgument(
  { type, args, body }: AgeStanza,
  { count, index = 0, length }: { count: number; index?: number; length: number },
): Bytes {
  if (args.length !== count) {
    throw malformedHeader(`the ${type} stanza has ${args.length} arguments, not ${count}`);
  }
  if (body.length !== BODY_LENGTH) {
    throw malformedHeader(`the ${type} stanza's body has ${body.length} bytes, not ${BODY_LENGTH}`);
  }
  return decodeField(args[index], `the ${type} stanza's argument`, length);
}

/** Runs `use` under `key`, which is wiped. Each key seals once, so the nonce is zero. */
async function once<T>(
  key: Bytes,
  use: (cipher: Cipher, nonce: Bytes) => MaybePromise<T>,
): Promise<T> {
  const cipher = await adoptKey(CHACHA20_POLY1305, key);
  try {
    return await use(cipher, new Uint8Array(CHACHA20_POLY1305.nonceLength));
  } finally {
    cipher.dispose();
  }
}

export function sealBody(key: Bytes, fileKey: Bytes): Promise<Bytes> {
  return once(key, (cipher, nonce) => cipher.seal(nonce, fileKey, EMPTY)).then(joinBytes);
}

export function openBody(key: Bytes, { body }: AgeStanza): Promise<Bytes | undefined> {
  return once(key, (cipher, nonce) => cipher.open(nonce, body, EMPTY));
}

/** The specification has a reader abort on a share that makes the shared secret zero. */
export function refuseWeakShare(error: unknown): never {
  if ((error as SealkitError).code !== "INVALID_KEY") throw error;
  throw malformedHeader("a stanza's X25519 share is a point of small order");
}
