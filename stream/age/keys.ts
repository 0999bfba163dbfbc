// Turns the objects of `recipient()`, `identity()` and `passphrase()` into age's stanzas.
import { type Bytes, isBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import { privateHandles, publicHandles } from "../slots/key_handle.ts";
import { givenPassphrase } from "../slots/passphrase.ts";
import {
  checkKeys,
  checkMix,
  type Identity,
  type Recipient,
  wipeKeys,
} from "../slots/recipient.ts";
import { type AgeStanza, MAX_STANZAS } from "./header.ts";
import { HIGHEST_WORK_FACTOR, keyStanza, unwrapScrypt, wrapScrypt } from "./stanzas.ts";

/** Writes one recipient's stanza. */
export type Wrapper = (fileKey: Bytes, signal: AbortSignal) => Promise<AgeStanza>;

/** Tries one key on stanzas of its type. */
export interface Unwrapper {
  readonly type: string;
  readonly unwrap: (stanza: AgeStanza, signal: AbortSignal) => Promise<Bytes | undefined>;
}

/** What the age command writes: 256 MiB. */
const WORK_FACTOR = 18;
/** 1 GiB. */
const DEFAULT_MAX_WORK_FACTOR = 20;

function publicKeyWrapper(key: object): Wrapper {
  const handle = publicHandles.get(key);
  const stanza = handle && keyStanza(handle.name);
  if (stanza) return async (fileKey) => stanza.wrap(await handle.load(), fileKey);
  const what = handle ? `${handle.name} keys` : isBytes(key) ? "secret keys" : "custom recipients";
  throw new SealkitError(
    "UNSUPPORTED",
    `age files cannot be sealed to ${what}; use X25519 or MLKEM768-X25519 keys or a passphrase, ` +
      "or the sealkit format",
  );
}

/** Checks the keys that an age file is to be sealed to. */
export function checkAgeRecipients(keys: unknown, workFactor: number | undefined): Wrapper[] {
  const recipients = checkKeys<Recipient>(keys, "wrap");
  wipeKeys(recipients);
  const given = recipients.map(givenPassphrase).find(Boolean);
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
    return [(fileKey, signal) => wrapScrypt(text, fileKey, cost, signal)];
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

/** Checks the keys to open with. Those that age lacks are left out, so one list serves both formats. */
export function checkAgeIdentities(keys: unknown, maxWorkFactor: number | undefined): Unwrapper[] {
  const limit = maxWorkFactor ?? DEFAULT_MAX_WORK_FACTOR;
  checkInteger(limit, "maxWorkFactor", 1, HIGHEST_WORK_FACTOR);
  const identities = checkKeys<Identity>(keys, "unwrap");
  wipeKeys(identities);
  return identities.flatMap((key): Unwrapper[] => {
    const given = givenPassphrase(key);
    if (given) {
      // scrypt takes 2^workFactor KiB.
      const fits = Math.floor(Math.log2(given.maxMemory ?? Infinity));
      const most = fits < limit
        ? { workFactor: fits, option: "maxMemory" }
        : { workFactor: limit, option: "maxWorkFactor" };
      return [{
        type: "scrypt",
        unwrap: (it, signal) => unwrapScrypt(given.text, it, most, signal),
      }];
    }
    const handle = privateHandles.get(key);
    const stanza = handle && keyStanza(handle.name);
    if (!stanza) return [];
    return [{ type: stanza.type, unwrap: async (it) => stanza.unwrap(await handle.load(), it) }];
  });
}
