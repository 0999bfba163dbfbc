// From the key options of a command line to what the library seals and opens with.
import { wipe } from "../../internal/bytes.ts";
import type { PassphraseOptions } from "../../stream/slots/passphrase.ts";
import type { Identity, Recipient } from "../../stream/slots/recipient.ts";
import { attempt, errorCode, RefusalError, UsageError } from "../errors.ts";
import type { FlagValues } from "../flags.ts";
import { host } from "../terminal/host.ts";
import { isStdin, readSmallFile } from "./input.ts";
import { promptPassphrase } from "../terminal/prompt.ts";
import { keyText, notSecretKey, parsePassphrase, parseSecretKey, textOf } from "./secret_files.ts";

const MAX_KEY_FILE = 2 ** 20;
const MAX_PASSPHRASE_FILE = 2 ** 16;

/** The options that name keys. */
export const KEY_FLAGS = {
  "key": "list",
  "recipient": "list",
  "passphrase": "switch",
  "passphrase-file": "list",
  "passphrase-env": "list",
} as const;

/** The options of a command that opens a file. */
export const OPENING_FLAGS = {
  ...KEY_FLAGS,
  "context": "value",
  "no-cost-limit": "switch",
} as const;

export type KeyFlags = FlagValues<typeof KEY_FLAGS>;
export type OpeningFlags = FlagValues<typeof OPENING_FLAGS>;

/** The most that an `argon2id` slot can state. */
const ANY_COST: PassphraseOptions = {
  maxMemory: 2 ** 32 - 1,
  maxPasses: 2 ** 32 - 1,
  maxLanes: 255,
};

export const PASSPHRASE_HELP = `  -p, --passphrase          ask for a passphrase on the terminal
  --passphrase-file FILE    take the passphrase from a file of one line
  --passphrase-env NAME     take the passphrase from an environment variable`;

export const OPENING_KEYS_HELP = `KEYS, of which one has to fit:
  -k, --key FILE            a secret key or a private key
${PASSPHRASE_HELP}
  --no-cost-limit           spend on a passphrase whatever memory and time the file asks for`;

function countPassphrases(flags: KeyFlags): number {
  return +flags.passphrase + flags["passphrase-file"].length +
    flags["passphrase-env"].length;
}

/** Checks the keys to seal to, without reading any. `prefix` starts their options' names. */
export function checkSealingFlags(flags: KeyFlags, prefix: string = "--"): void {
  if (countPassphrases(flags) > 1) {
    throw new UsageError("a file can have only one passphrase");
  }
  if (countPassphrases(flags) + flags.key.length + flags.recipient.length > 0) {
    return;
  }
  throw new UsageError("no key to seal to was given", [
    `Use ${prefix}key FILE, ${prefix}recipient RECIPIENT or ${prefix}passphrase.`,
  ]);
}

/** Checks the keys to open with, without reading any. */
export function checkOpeningFlags(flags: KeyFlags): void {
  if (flags.recipient.length > 0) {
    throw new UsageError("a recipient is a public key, which opens nothing", [
      "Give its private key with -k FILE.",
    ]);
  }
  if (countPassphrases(flags) + flags.key.length > 0) return;
  throw new UsageError("no key to open with was given", ["Use --key FILE or --passphrase."]);
}

/** Refuses to read two things from standard input: the first would leave nothing for the second. */
export function checkStdinOnce(input: string | undefined, ...keys: KeyFlags[]): void {
  const paths = keys.flatMap((it) => [...it.key, ...it.recipient, ...it["passphrase-file"]]);
  if ([input, ...paths].filter(isStdin).length <= 1) return;
  throw new UsageError("standard input can carry the data or one key, but not both");
}

/** Reads a key file. A secret that was given in place of its file's name is not repeated. */
async function readKeyFile(path: string, what: string): Promise<Uint8Array<ArrayBuffer>> {
  const secret = /^\s*(AGE-SECRET-KEY-|[0-9a-f]{64}\s*$|[\w+/-]{43}=\s*$)|PRIVATE KEY-----/i;
  try {
    return await readSmallFile(path, MAX_KEY_FILE, what);
  } catch (error) {
    if (!errorCode(error) || !secret.test(path)) throw error;
    throw new UsageError(
      "a secret key was given on the command line, where others can see it",
      ["Put it in a file, and give that file's name to -k."],
    );
  }
}

/** The secret key in a file, or else what `readPair` makes of the half of a key pair in it. */
async function loadKeyFile<T>(
  path: string,
  readPair: (bytes: Uint8Array, name: string) => Promise<T[]>,
): Promise<(Uint8Array | T)[]> {
  const name = isStdin(path) ? "standard input" : path;
  const bytes = await readKeyFile(path, "a key file");
  const secret = parseSecretKey(bytes);
  if (secret) return [secret];
  const text = keyText(bytes);
  const marked = /-----|age1|AGE-|^\W*(\{|ssh-|ecdsa-)|^\W*(M|LS0tLS1)[\w+/\s]{58}/.test(text);
  const der = bytes[0] === 0x30 && bytes.length > 40 &&
    textOf(bytes) === undefined;
  if (bytes.length === 32 || !marked && !der) throw notSecretKey(bytes, name);
  return await readPair(bytes, name).finally(() => wipe(bytes));
}

async function readPassphrases(flags: KeyFlags): Promise<string[]> {
  const texts: string[] = [];
  for (const path of flags["passphrase-file"]) {
    const bytes = await readSmallFile(path, MAX_PASSPHRASE_FILE, "a passphrase file");
    texts.push(parsePassphrase(bytes, isStdin(path) ? "standard input" : path));
    wipe(bytes);
  }
  for (const name of flags["passphrase-env"]) {
    // The name is not repeated: a "$" too many puts the passphrase in its place.
    const what = "the passphrase's environment variable";
    const text = name === "" ? undefined : attempt(`read ${what}`, () => host.env(name));
    if (text === undefined) {
      throw new UsageError(`${what} is not set`, ['Export it, and give its name without a "$".']);
    }
    if (text === "") throw new RefusalError(`${what} is empty`);
    // Runtimes put U+FFFD for every byte that is not UTF-8, which makes passphrases collide.
    if (text.includes("\ufffd")) {
      throw new RefusalError(`${what} is not UTF-8 text`);
    }
    texts.push(text);
  }
  return texts;
}

async function toKeys(
  texts: readonly string[],
  options?: PassphraseOptions,
): Promise<(Recipient & Identity)[]> {
  if (texts.length === 0) return [];
  const { passphrase } = await import("../../stream/slots/passphrase.ts");
  return texts.map((text) => passphrase(text, options));
}

/** Reads the keys to seal to. `label` is the prompt for a passphrase. */
export async function loadRecipients(
  flags: KeyFlags,
  label: string = "Passphrase",
): Promise<(Uint8Array | Recipient)[]> {
  const pairs = (): Promise<typeof import("./key_pairs.ts")> => import("./key_pairs.ts");
  const keys: (Uint8Array | Recipient)[] = [];
  for (const path of flags.key) {
    keys.push(
      ...await loadKeyFile(path, async (...file) => (await pairs()).recipientsOfKeys(...file)),
    );
  }
  for (const value of flags.recipient) {
    const literal = /^\s*(age1[a-z0-9]{20,}\s*$|ssh-\S+ |ecdsa-\S+ )|PUBLIC KEY-----/i.test(value);
    const bytes = literal
      ? new TextEncoder().encode(value)
      : await readKeyFile(value, "a file of recipients");
    keys.push(...await (await pairs()).readRecipients(bytes, literal ? "the recipient" : value));
  }
  const texts = await readPassphrases(flags);
  if (flags.passphrase) {
    texts.push(await promptPassphrase(label, { confirm: true }));
  }
  return [...keys, ...await toKeys(texts)];
}

/** Reads the keys to open with. The passphrases given also unlock encrypted private keys. */
export async function loadIdentities(flags: OpeningFlags): Promise<(Uint8Array | Identity)[]> {
  const texts = await readPassphrases(flags);
  if (flags.passphrase) texts.push(await promptPassphrase("Passphrase"));
  const keys: (Uint8Array | Identity)[] = [];
  const readPair = async (
    bytes: Uint8Array,
    name: string,
  ): Promise<Identity[]> => (await import("./key_pairs.ts")).readIdentities(bytes, name, texts);
  for (const path of flags.key) keys.push(...await loadKeyFile(path, readPair));
  return [...keys, ...await toKeys(texts, flags["no-cost-limit"] ? ANY_COST : undefined)];
}
