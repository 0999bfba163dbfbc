// Turns the objects of `recipient()`, `identity()` and `passphrase()` into age's stanzas.
import { type Bytes, isBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import { privateHandles, publicHandles } from "../slots/key_handle.ts";
import { inRounds, type Lock, locks } from "../slots/locked.ts";
import {
  type CheckedKey,
  checkKeys,
  checkMix,
  type Identity,
  passphrases,
  type Recipient,
  wipeKeys,
} from "../slots/recipient.ts";
import { type AgeStanza, MAX_STANZAS } from "./header.ts";
import { HIGHEST_WORK_FACTOR, type KeyStanza } from "./stanzas/common.ts";

/** Writes one recipient's stanza. */
export type Wrapper = (fileKey: Bytes, signal: AbortSignal) => Promise<AgeStanza>;

/** Tries one key on a stanza of any type. */
export type Unwrapper = (stanza: AgeStanza, signal: AbortSignal) => Promise<Bytes | undefined>;

/** The recipients that only age has. */
export const ageWrappers: WeakMap<object, Wrapper> = /* @__PURE__ */ new WeakMap();

/** The stanza for each type of key. A page loads only those that it uses. */
export const KEY_STANZAS: Readonly<Record<string, { type: string; load(): Promise<KeyStanza> }>> = {
  "X25519": { type: "X25519", load: async () => (await import("./stanzas/x25519.ts")).X25519 },
  "MLKEM768-X25519": {
    type: "mlkem768x25519",
    load: async () => (await import("./stanzas/hybrid.ts")).HYBRID,
  },
  "Ed25519": { type: "ssh-ed25519", load: async () => (await import("./stanzas/ssh.ts")).ED25519 },
  "RSA": { type: "ssh-rsa", load: async () => (await import("./stanzas/ssh.ts")).RSA },
};

const scrypt = (): Promise<typeof import("./stanzas/scrypt.ts")> => import("./stanzas/scrypt.ts");

/** What the age command writes: 256 MiB. */
const WORK_FACTOR = 18;
/** 1 GiB. */
const DEFAULT_MAX_WORK_FACTOR = 20;

/** The wrapper for a key that is no passphrase. One that age has no stanza for is refused. */
export function publicKeyWrapper(key: object): Wrapper {
  if (ageWrappers.has(key)) return ageWrappers.get(key)!;
  const handle = publicHandles.get(key);
  const stanza = handle && KEY_STANZAS[handle.name];
  if (stanza) return async (fileKey) => (await stanza.load()).wrap(await handle.load(), fileKey);
  const what = handle ? `${handle.name} keys` : isBytes(key) ? "secret keys" : "custom recipients";
  throw new SealkitError(
    "UNSUPPORTED",
    `age files cannot be sealed to ${what}; use X25519, MLKEM768-X25519, Ed25519 or RSA keys or ` +
      "a passphrase, or the sealkit format",
  );
}

/** Checks the keys that an age file is to be sealed to. */
export function checkAgeRecipients(keys: unknown, workFactor: number | undefined): Wrapper[] {
  const recipients = checkKeys<Recipient>(keys, "wrap");
  wipeKeys(recipients);
  const given = recipients.map((key) => passphrases.get(key)).find(Boolean);
  if (given) {
    const { text, memory, passes, lanes } = given;
    if (memory ?? passes ?? lanes) {
      throw new SealkitError(
        "INVALID_ARGUMENT",
        "memory, passes and lanes are Argon2id's; an age file takes the workFactor option",
      );
    }
    if (recipients.length > 1) {
      throw new SealkitError("INVALID_ARGUMENT", "a passphrase must be an age file's only key");
    }
    const cost = checkInteger(workFactor ?? WORK_FACTOR, "workFactor", 1, HIGHEST_WORK_FACTOR);
    return [async (fileKey, signal) => (await scrypt()).wrapScrypt(text, fileKey, cost, signal)];
  }
  if (workFactor !== undefined) {
    throw new SealkitError("INVALID_ARGUMENT", "workFactor applies only to a passphrase");
  }
  if (recipients.length > MAX_STANZAS) {
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `an age file has at most ${MAX_STANZAS} recipients, not ${recipients.length}`,
    );
  }
  const wrappers = recipients.map(publicKeyWrapper);
  checkMix(recipients);
  return wrappers;
}

/** Asks for a key's passphrase only for a stanza that the key may fit. */
function lockedUnwrapper({ recipient, open }: Lock, limit: number): Unwrapper {
  const handle = recipient && publicHandles.get(recipient);
  const kinds = handle ? [KEY_STANZAS[handle.name]] : Object.values(KEY_STANZAS);
  return async (stanza, signal) => {
    const kind = kinds.find((it) => it?.type === stanza.type);
    if (!kind || handle && (await kind.load()).names?.(await handle.load(), stanza) === false) {
      return undefined;
    }
    for (const unwrap of (await open(signal)).flatMap((key) => unwrapperOf(key, limit))) {
      const fileKey = await unwrap(stanza, signal);
      if (fileKey) return fileKey;
    }
  };
}

function unwrapperOf(key: CheckedKey<Identity>, limit: number): Unwrapper[] {
  if (locks.has(key)) return [lockedUnwrapper(locks.get(key)!, limit)];
  const given = passphrases.get(key);
  if (given) {
    // scrypt takes 2^workFactor KiB.
    const fits = Math.floor(Math.log2(given.maxMemory ?? Infinity));
    const most = fits < limit
      ? { workFactor: fits, option: "maxMemory" }
      : { workFactor: limit, option: "maxWorkFactor" };
    return [async (stanza, signal) => {
      if (stanza.type !== "scrypt") return undefined;
      return await (await scrypt()).unwrapScrypt(given.text, stanza, most, signal);
    }];
  }
  const handle = privateHandles.get(key);
  const kind = handle && KEY_STANZAS[handle.name];
  if (!kind) return [];
  return [async (stanza) => {
    if (stanza.type !== kind.type) return undefined;
    return await (await kind.load()).unwrap(await handle.load(), stanza);
  }];
}

/**
 * Checks the keys to open with, and gives the rounds in which to try them. Those that age lacks are
 * left out, so one list serves both formats.
 */
export function checkAgeIdentities(
  keys: unknown,
  maxWorkFactor: number | undefined,
): Unwrapper[][] {
  const limit = maxWorkFactor ?? DEFAULT_MAX_WORK_FACTOR;
  checkInteger(limit, "maxWorkFactor", 1, HIGHEST_WORK_FACTOR);
  const identities = checkKeys<Identity>(keys, "unwrap");
  wipeKeys(identities);
  return inRounds(identities).map((round) => round.flatMap((key) => unwrapperOf(key, limit)));
}
