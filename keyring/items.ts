// Reads every key in a file. What to make of them is for recipients.ts and identities.ts to say.
import { type Bytes, utf8 } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { Pacer } from "../internal/pacer.ts";
import { decodeAgeKey } from "../pkey/encoding/age.ts";
import { CODECS } from "../pkey/encoding/codecs.ts";
import { findKey, isDer, MAX_INPUT_SIZE } from "../pkey/encoding/find_key.ts";
import { decodeBase64 } from "../pkey/encoding/pem.ts";
import { readFound } from "../pkey/encoding/read_found.ts";
import type { AnyKey, PublicKey } from "../pkey/key.ts";
import { findSecretKey, keyText, secretKeyProblem, textOf } from "../stream/slots/key_text.ts";
import type { Recipient } from "../stream/slots/recipient.ts";
import type { Entry, KeyEntry } from "./entry.ts";
import { scan } from "./scan.ts";

/** One thing in a key file. It has exactly one of the last five members. */
export interface Item extends Pick<KeyEntry, "optional" | "restriction"> {
  readonly line?: number;
  /** The certificate that the key is from. */
  readonly certificate?: Bytes;
  readonly key?: AnyKey;
  readonly secret?: Bytes;
  /** The recipient of a hardware key. */
  readonly tagged?: Recipient;
  readonly locked?: Locked;
  /** Why a key of a kind that sealkit lacks cannot be used. */
  readonly unsupported?: SealkitError;
}

/** Keys under a passphrase. */
export interface Locked {
  readonly publicKey?: PublicKey;
  unlock(passphrase: string, signal?: AbortSignal): Promise<Item[]>;
}

/** `error` with the line that it is about, unless it is no error of ours. */
export function atLine<E>(line: number | undefined, error: E): E | SealkitError {
  if (line === undefined || !(error instanceof SealkitError)) return error;
  return new SealkitError(error.code, `line ${line}: ${error.message}`);
}

function lockedByAge(armor: string | Bytes): Locked {
  return {
    unlock: async (passphrase, signal) =>
      (await import("./protected.ts"))
        .withProtected(armor, passphrase, signal, (plain) => readItems(plain, signal)),
  };
}

async function readKey(entry: KeyEntry, signal?: AbortSignal): Promise<Item[]> {
  const found = entry.find();
  if ("age" in found && /^age1tag(pq)?1/i.test(found.age)) {
    const { prefix, bytes } = decodeAgeKey(found.age);
    const tagged = (await import("../stream/age/stanzas/tagged.ts")).taggedRecipient(prefix, bytes);
    if (tagged) return [{ tagged }];
  }
  const isCertificate = "shape" in found && found.shape === "CERTIFICATE";
  const certificate = isCertificate ? found.bytes.slice() : undefined;
  try {
    const read = await readFound(CODECS, found, signal);
    if (Array.isArray(read)) return read.map((key) => ({ key, certificate }));
    const unlock: Locked["unlock"] = async (passphrase, signal) =>
      (await read.unlock(utf8(passphrase), signal)).map((key) => ({ key }));
    return [{ locked: { publicKey: read.publicKey, unlock } }];
  } catch (error) {
    // An issuer's key may be of any type, and its certificate still shows who is the leaf.
    if (certificate && (error as SealkitError).code === "UNSUPPORTED") {
      return [{ certificate, unsupported: error as SealkitError }];
    }
    throw error;
  }
}

async function readEntry(entry: Entry, signal?: AbortSignal): Promise<Item[]> {
  if ("stray" in entry) throw new SealkitError("MALFORMED", entry.stray);
  if ("armor" in entry) return [{ locked: lockedByAge(entry.armor) }];
  if ("inner" in entry) {
    const bytes = decodeBase64(entry.inner);
    if (bytes) return await readItems(bytes, signal);
    throw new SealkitError("MALFORMED", "the key's base64 is cut short or has a wrong character");
  }
  const { optional, restriction } = entry;
  try {
    return (await readKey(entry, signal)).map((item) => ({ ...item, optional, restriction }));
  } catch (error) {
    if ((error as SealkitError).code !== "UNSUPPORTED") throw error;
    return [{ optional, restriction, unsupported: error as SealkitError }];
  }
}

function entriesOf(input: string | Bytes): Entry[] {
  if (typeof input !== "string" && isDer(input)) return [{ find: () => findKey(input.slice()) }];
  const text = keyText(input);
  if (typeof input !== "string" && text.startsWith("age-encryption.org/")) {
    return [{ armor: input.slice() }];
  }
  const entries = scan(text);
  if (entries.some((entry) => !("stray" in entry))) return entries;
  // The likeliest cause is a secret key that is not quite one.
  const problem = /[{"]kty|-----|ssh-|PuTTY/.test(text) ? undefined : secretKeyProblem(input);
  if (!problem && entries.length > 0 && textOf(input)) return entries;
  throw new SealkitError("INVALID_KEY", `the input ${problem ?? "holds no key"}`);
}

/** All that `input` holds, in order. Anything damaged is an error that names its line. */
export async function readItems(input: string | Bytes, signal?: AbortSignal): Promise<Item[]> {
  if (input.length > MAX_INPUT_SIZE) {
    throw new SealkitError("LIMIT_EXCEEDED", `a key file has at most ${MAX_INPUT_SIZE} bytes`);
  }
  const pacer = new Pacer(signal, undefined, 16);
  const secret = findSecretKey(input);
  if (secret) return [{ secret }];
  const items: Item[] = [];
  for (const entry of entriesOf(input)) {
    if (pacer.due) await pacer.pause();
    const { line } = entry;
    const read = await readEntry(entry, signal).catch((e) => Promise.reject(atLine(line, e)));
    items.push(...read.map((item) => ({ ...item, line })));
  }
  return items;
}
