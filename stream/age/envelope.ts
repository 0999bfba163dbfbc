// From a caller's keys to an age header and the cipher of its payload, and back.
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { CHACHA20_POLY1305 } from "../../aead/chacha.ts";
import { type Cipher, prepareCipher } from "../../aead/primitive.ts";
import { type Bytes, EMPTY, equalBytes, randomBytes, utf8, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { Provider } from "../../internal/providers.ts";
import { hkdfSha256 } from "../../kdf/hkdf_sha256.ts";
import { attempts } from "../slots/locked.ts";
import { slotPacer } from "../slots/recipient.ts";
import { encodeHeader, encodeSigned, NONCE_LENGTH, type ParsedHeader } from "./header.ts";
import { KEY_STANZAS, type Unwrapper, type Wrapper } from "./keys.ts";

/** What locking and unlocking need besides the keys. */
interface Task {
  readonly signal: AbortSignal;
  readonly provider?: Provider;
}

const FILE_KEY_LENGTH = 16;

function headerMac(fileKey: Bytes, signed: Bytes): Uint8Array {
  const key = hkdfSha256(fileKey, EMPTY, utf8("header"), 32);
  const mac = hmac(sha256, key, signed);
  wipe(key);
  return mac;
}

function payloadCipher(fileKey: Bytes, nonce: Bytes, provider?: Provider): Promise<Cipher> {
  const key = hkdfSha256(fileKey, nonce, utf8("payload"), 32);
  const cipher = prepareCipher(CHACHA20_POLY1305, key, provider, "chacha20-poly1305 stream");
  wipe(key);
  return cipher;
}

/** Draws a file key. Returns everything before the first chunk, and the cipher of the chunks. */
export async function lockAge(
  wrappers: readonly Wrapper[],
  { signal, provider }: Task,
): Promise<{ bytes: Bytes; cipher: Cipher }> {
  const pacer = slotPacer(signal);
  const fileKey = randomBytes(FILE_KEY_LENGTH);
  try {
    const stanzas = [];
    for (const wrap of wrappers) {
      if (pacer.due) await pacer.pause();
      stanzas.push(await wrap(fileKey, signal));
    }
    const signed = encodeSigned(stanzas);
    const nonce = randomBytes(NONCE_LENGTH);
    const bytes = encodeHeader(signed, headerMac(fileKey, signed), nonce);
    return { bytes, cipher: await payloadCipher(fileKey, nonce, provider) };
  } finally {
    wipe(fileKey);
  }
}

function noMatch({ stanzas }: ParsedHeader, hasKeys: boolean): SealkitError {
  // rage adds stanzas that mean nothing, to keep readers tolerant.
  const types = [...new Set(stanzas.map(({ type }) => type))].filter((it) => !/-grease$/.test(it));
  const native = ["scrypt", ...Object.values(KEY_STANZAS).map(({ type }) => type)];
  const listed = types.slice(0, 8).map((type) => type.slice(0, 40)).join(", ");
  const problem = hasKeys
    ? "wrong key or passphrase: none of those given fits"
    : "only an age identity, an SSH key or a passphrase can open";
  const plugin = types.some((type) => !native.includes(type))
    ? "; it is sealed to a key that needs a plugin, which sealkit does not run: open it with age"
    : "";
  const message = `${problem} a stanza of this age file (${listed})${plugin}`;
  return new SealkitError("NO_MATCHING_KEY", message);
}

async function findFileKey(
  rounds: readonly Unwrapper[][],
  header: ParsedHeader,
  signal: AbortSignal,
): Promise<Bytes> {
  const pacer = slotPacer(signal);
  const errors: unknown[] = [];
  for (const [stanza, unwrap] of attempts(rounds, header.stanzas)) {
    if (pacer.due) await pacer.pause();
    const fileKey = await unwrap(stanza, signal).catch((error) => {
      // A key that stays locked must not hide another one. A damaged stanza ends the search.
      if (signal.aborted || rounds[0].includes(unwrap) || error?.code === "MALFORMED") throw error;
      errors.push(error);
    });
    if (fileKey) return fileKey;
  }
  throw errors[0] ?? noMatch(header, rounds.flat().length > 0);
}

/** Finds the file key, verifies the header with it, and returns the cipher of the chunks. */
export async function unlockAge(
  unwrappers: readonly Unwrapper[][],
  header: ParsedHeader,
  { signal, provider }: Task,
): Promise<Cipher> {
  const fileKey = await findFileKey(unwrappers, header, signal);
  try {
    signal.throwIfAborted();
    if (!equalBytes(headerMac(fileKey, header.signed), header.mac)) {
      throw new SealkitError("AUTH_FAILED", "the key fits, but the age header is damaged");
    }
    return await payloadCipher(fileKey, header.nonce, provider);
  } finally {
    wipe(fileKey);
  }
}
