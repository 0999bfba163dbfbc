// age's native recipient types. Each wraps the 16-byte file key into a 32-byte body.
import { CHACHA20_POLY1305 } from "../../aead/chacha.ts";
import { type Cipher, prepareCipher } from "../../aead/primitive.ts";
import { type Bytes, EMPTY, joinBytes, randomBytes, utf8, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { MaybePromise } from "../../internal/promises.ts";
import { hkdfSha256 } from "../../kdf/hkdf_sha256.ts";
import { scrypt } from "../../kdf/scrypt.ts";
import { generateOnce, keyJob } from "../../pkey/context.ts";
import { x25519 } from "../../pkey/x25519/x25519.ts";
import { HPKE_CHACHA20_POLY1305, hpkeOpen, hpkeSeal } from "../../pkey/hpke/context.ts";
import { HYBRID_KEM } from "../../pkey/mlkem768_x25519/hybrid.ts";
import { HKDF_SHA256 } from "../../pkey/hpke/kdf.ts";
import { type PrivateKey, type PublicKey, publicMaterial } from "../../pkey/key.ts";
import { derive } from "../../pkey/operations.ts";
import { type AgeStanza, decodeField, encodeField, malformedHeader } from "./header.ts";

/** A recipient type for public keys. */
export interface KeyStanza {
  readonly type: string;
  wrap(key: PublicKey, fileKey: Bytes): Promise<AgeStanza>;
  /** Takes a stanza of this type. `undefined` means that it is someone else's. */
  unwrap(key: PrivateKey, stanza: AgeStanza): Promise<Bytes | undefined>;
}

/** The most that the age command reads: 4 GiB. */
export const HIGHEST_WORK_FACTOR = 22;

const BODY_LENGTH = 32;
const SALT_LENGTH = 16;
const HYBRID_INFO = "age-encryption.org/mlkem768x25519";
const HYBRID_SUITE = { kem: HYBRID_KEM, kdf: HKDF_SHA256, aead: HPKE_CHACHA20_POLY1305 };

/** Checks a stanza's shape before anything is decrypted, and decodes its first argument. */
function firstArgument({ type, args, body }: AgeStanza, count: number, length: number): Bytes {
  if (args.length !== count) {
    throw malformedHeader(`the ${type} stanza has ${args.length} arguments, not ${count}`);
  }
  if (body.length !== BODY_LENGTH) {
    throw malformedHeader(`the ${type} stanza's body has ${body.length} bytes, not ${BODY_LENGTH}`);
  }
  return decodeField(args[0], `the ${type} stanza's argument`, length);
}

/** Runs `use` under `key`, which is wiped. Each key seals once, so the nonce is zero. */
async function once<T>(
  key: Bytes,
  use: (cipher: Cipher, nonce: Bytes) => MaybePromise<T>,
): Promise<T> {
  const cipher = await prepareCipher(CHACHA20_POLY1305, key).finally(() => wipe(key));
  try {
    return await use(cipher, new Uint8Array(CHACHA20_POLY1305.nonceLength));
  } finally {
    cipher.dispose();
  }
}

function sealBody(key: Bytes, fileKey: Bytes): Promise<Bytes> {
  return once(key, (cipher, nonce) => cipher.seal(nonce, fileKey, EMPTY)).then(joinBytes);
}

function openBody(key: Bytes, { body }: AgeStanza): Promise<Bytes | undefined> {
  return once(key, (cipher, nonce) => cipher.open(nonce, body, EMPTY));
}

/** The specification has a reader abort on a share that makes the shared secret zero. */
function refuseWeakShare(error: unknown): never {
  if ((error as SealkitError).code !== "INVALID_KEY") throw error;
  throw malformedHeader("a stanza's X25519 share is a point of small order");
}

function x25519Key(shared: Bytes, share: Bytes, recipient: PublicKey | PrivateKey): Bytes {
  const salt = joinBytes([share, publicMaterial<Bytes>(recipient)]);
  const key = hkdfSha256(shared, salt, utf8("age-encryption.org/v1/X25519"), 32);
  wipe(shared);
  return key;
}

const X25519: KeyStanza = {
  type: "X25519",
  async wrap(key, fileKey): Promise<AgeStanza> {
    const ephemeral = await generateOnce<PrivateKey>(keyJob(x25519));
    const share = publicMaterial<Bytes>(ephemeral);
    const body = await sealBody(x25519Key(await derive(ephemeral, key), share, key), fileKey);
    return { type: this.type, args: [encodeField(share)], body };
  },
  async unwrap(key, stanza): Promise<Bytes | undefined> {
    const share = firstArgument(stanza, 1, x25519.publicLength);
    const shared = await derive(key, x25519.publicKey(share)).catch(refuseWeakShare);
    return await openBody(x25519Key(shared, share, key), stanza);
  },
};

const HYBRID: KeyStanza = {
  type: "mlkem768x25519",
  async wrap(key, fileKey): Promise<AgeStanza> {
    const { enc, sealed } = await hpkeSeal(HYBRID_SUITE, key, utf8(HYBRID_INFO), fileKey);
    return { type: this.type, args: [encodeField(enc)], body: sealed };
  },
  async unwrap(key, stanza): Promise<Bytes | undefined> {
    const enc = firstArgument(stanza, 1, HYBRID_KEM.encLength);
    return await hpkeOpen(HYBRID_SUITE, enc, key, utf8(HYBRID_INFO), stanza.body)
      .catch(refuseWeakShare);
  },
};

/** The recipient type for keys of the type `name`, if age has one. */
export function keyStanza(name: string): KeyStanza | undefined {
  return name === x25519.name ? X25519 : name === HYBRID_KEM.name ? HYBRID : undefined;
}

async function stretch(
  text: string,
  salt: Bytes,
  workFactor: number,
  signal: AbortSignal,
): Promise<Bytes> {
  // Unlike the sealed format, age does not normalise the text.
  const password = utf8(text);
  return await scrypt({
    password,
    salt: joinBytes([utf8("age-encryption.org/v1/scrypt"), salt]),
    N: 2 ** workFactor,
    r: 8,
    p: 1,
    length: 32,
    // The work factor has been limited already.
    maxMemory: Number.MAX_SAFE_INTEGER,
    signal,
  }).finally(() => wipe(password));
}

/** Makes an `scrypt` stanza. */
export async function wrapScrypt(
  text: string,
  fileKey: Bytes,
  workFactor: number,
  signal: AbortSignal,
): Promise<AgeStanza> {
  const salt = randomBytes(SALT_LENGTH);
  const body = await sealBody(await stretch(text, salt, workFactor, signal), fileKey);
  return { type: "scrypt", args: [encodeField(salt), String(workFactor)], body };
}

/** The file key in an `scrypt` stanza, if `text` is its passphrase. `option` has set the limit. */
export async function unwrapScrypt(
  text: string,
  stanza: AgeStanza,
  limit: { workFactor: number; option: string },
  signal: AbortSignal,
): Promise<Bytes | undefined> {
  const salt = firstArgument(stanza, 2, SALT_LENGTH);
  if (!/^[1-9][0-9]*$/.test(stanza.args[1])) {
    throw malformedHeader("the scrypt work factor is not a positive decimal number");
  }
  const workFactor = Number(stanza.args[1]);
  if (workFactor > limit.workFactor) {
    const advice = workFactor > HIGHEST_WORK_FACTOR
      ? `no setting allows more than ${HIGHEST_WORK_FACTOR}`
      : `raise ${limit.option} if you trust the file`;
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `the file asks for an scrypt work factor of ${workFactor}, past the limit of ` +
        `${limit.workFactor}; ${advice}`,
    );
  }
  return await openBody(await stretch(text, salt, workFactor, signal), stanza);
}
