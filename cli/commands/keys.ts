// From the key flags of a command line to what the library seals and opens with.
import type { FileFormat } from "../../file/detect.ts";
import type { Input } from "../../file/input.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { IdentitiesOptions } from "../../keyring/options.ts";
import { findSecretKey } from "../../stream/slots/key_text.ts";
import type { PassphraseOptions } from "../../stream/slots/passphrase.ts";
import type { Identity, Recipient } from "../../stream/slots/recipient.ts";
import { explain, RefusalError } from "../errors.ts";
import { host } from "../terminal/host.ts";
import { notice } from "../terminal/messages.ts";
import { hasTerminal, promptPassphrase } from "../terminal/prompt.ts";
import { isStdin } from "./input.ts";
import { countKeys, type KeyFlags, noOpeningKey } from "./key_flags.ts";
import { type KeyFile, readOwnKeys, readPassphrases, readRecipients } from "./key_sources.ts";

export type OpeningFlags = KeyFlags & { "no-cost-limit": boolean };

/** The most that an `argon2id` slot can state. */
const ANY_COST: PassphraseOptions = {
  maxMemory: 2 ** 32 - 1,
  maxPasses: 2 ** 32 - 1,
  maxLanes: 255,
};
/** The most that the age command reads. */
const ANY_WORK_FACTOR = 22;

const KEY_HINTS = [
  "A secret key is 64 hex digits, base64 of 32 bytes, or 32 raw bytes; sealkit keygen makes one.",
  "For a passphrase, use --passphrase-file.",
];

/** A message of the keyring, which knows no file names, about the file called `name`. */
function about(name: string, message: string): string {
  if (message.startsWith("the input ")) return name + message.slice("the input".length);
  return `${name}${message.startsWith("line ") ? "," : ":"} ${message}`;
}

/** Runs a call of the keyring. Without `passphrases`, that of an encrypted key is asked for. */
export async function parseKeyFile<T>(
  { name }: KeyFile,
  passphrases: readonly string[],
  parse: (options: Required<Omit<IdentitiesOptions, "signal">>) => Promise<T>,
): Promise<T> {
  let asked: Promise<string> | undefined;
  try {
    return await parse({
      onWarning: (message) => notice(`warning: ${about(name, message)}`),
      passphrase: () =>
        passphrases.length > 0 ? passphrases : asked ??= promptPassphrase(`Passphrase for ${name}`),
    });
  } catch (error) {
    if (!(error instanceof SealkitError)) throw error;
    const { message } = explain(error);
    const unknown = /ambiguous|hex digits|secret keys$|not a key|holds no key/.test(message);
    throw new RefusalError(about(name, message), unknown ? KEY_HINTS : []);
  }
}

/** A secret key is read here, so that a job with one does not load the keyring. */
async function eachOwnKey<K>(
  files: readonly KeyFile[],
  parse: (file: KeyFile) => Promise<K[]>,
): Promise<(Uint8Array | K)[]> {
  const keys: (Uint8Array | K)[] = [];
  for (const file of files) {
    const secret = findSecretKey(file.contents);
    keys.push(...secret ? [secret] : await parse(file));
  }
  return keys;
}

export async function passphraseKeys(
  texts: readonly string[],
  flags?: OpeningFlags,
): Promise<(Recipient & Identity)[]> {
  if (texts.length === 0) return [];
  const { passphrase } = await import("../../stream/slots/passphrase.ts");
  return texts.map((text) => passphrase(text, flags?.["no-cost-limit"] ? ANY_COST : undefined));
}

/** The public halves of one's own keys, and the keys that `-r` names. */
export async function recipientsOf(
  files: readonly KeyFile[],
  { recipient }: KeyFlags,
  { format, passphrases = [] }: { format?: FileFormat; passphrases?: readonly string[] } = {},
): Promise<(Uint8Array | Recipient)[]> {
  const keyring = (): Promise<typeof import("../../keyring/recipients.ts")> =>
    import("../../keyring/recipients.ts");
  const keys = await eachOwnKey<Uint8Array | Recipient>(
    files,
    (file) =>
      parseKeyFile(
        file,
        passphrases,
        async (options) =>
          (await keyring()).parseOwnRecipients(file.contents, { ...options, format }),
      ),
  );
  for (const value of recipient) {
    const file = await readRecipients(value);
    const parse = async ({ onWarning }: IdentitiesOptions): Promise<Recipient[]> =>
      (await keyring()).parseRecipients(file.contents, { onWarning, format });
    keys.push(...await parseKeyFile(file, [], parse));
  }
  return keys;
}

/** The keys in `files` that open. An encrypted one is unlocked only if it is needed. */
export function identitiesOf(
  files: readonly KeyFile[],
  passphrases: readonly string[],
): Promise<(Uint8Array | Identity)[]> {
  return eachOwnKey(
    files,
    (file) =>
      parseKeyFile(
        file,
        passphrases,
        async (options) =>
          (await import("../../keyring/identities.ts")).parseIdentities(file.contents, options),
      ),
  );
}

/** Reads the keys to seal to. `files` are those of `-k`, if they have been read already. */
export async function loadRecipients(
  flags: KeyFlags,
  { label, format, files }: { label?: string; format?: FileFormat; files?: readonly KeyFile[] } =
    {},
): Promise<(Uint8Array | Recipient)[]> {
  const keys = await recipientsOf(files ?? await readOwnKeys(flags), flags, { format });
  return [...keys, ...await passphraseKeys(await readPassphrases(flags, { label, confirm: true }))];
}

/** Whether, with no key given, a passphrase could be asked for the input at `path`. */
export function mayAskFor(path: string | undefined): boolean {
  return !(isStdin(path) && host.stdin.isTerminal()) && hasTerminal();
}

async function hasPassphrase(input: Input): Promise<boolean> {
  const { slots } = await (await import("./describe.ts")).describe(input);
  return (slots as { type: string }[]).some(({ type }) => type === "argon2id" || type === "scrypt");
}

/**
 * Reads the keys to open with. The passphrases given also unlock encrypted keys. If no key is given
 * and `input` has a passphrase, that is asked for.
 */
export async function loadIdentities(
  flags: OpeningFlags,
  input?: Input,
): Promise<(Uint8Array | Identity)[]> {
  const asks = countKeys(flags) === 0;
  if (asks && !(input && await hasPassphrase(input))) throw noOpeningKey();
  const texts = await readPassphrases({ ...flags, passphrase: flags.passphrase || asks });
  return [
    ...await identitiesOf(await readOwnKeys(flags), texts),
    ...await passphraseKeys(texts, flags),
  ];
}

/** The new keys of a rewrap, and those that show whether a file has them already. */
export async function loadNewKeys(
  flags: KeyFlags,
): Promise<{ newKeys: (Uint8Array | Recipient)[]; newIdentities?: Identity[] }> {
  const files = await readOwnKeys(flags);
  const newKeys = await loadRecipients(flags, { label: "New passphrase", files });
  const pairs = files.filter(({ contents }) => !findSecretKey(contents));
  // A file with public keys alone has none, which is no mistake here.
  const found = await Promise.all(pairs.map((file) => identitiesOf([file], []).catch(() => [])));
  const newIdentities = found.flat() as Identity[];
  return newIdentities.length > 0 ? { newKeys, newIdentities } : { newKeys };
}

/** The library's options for what `--no-cost-limit` allows an age file. */
export function costLimits(flags: OpeningFlags): { maxWorkFactor?: number } {
  return flags["no-cost-limit"] ? { maxWorkFactor: ANY_WORK_FACTOR } : {};
}
