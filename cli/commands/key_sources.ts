// Reading what the key flags point to: files, variables and the terminal.
import { attempt, errorCode } from "../../file/failures.ts";
import { type Bytes, utf8, wipe } from "../../internal/bytes.ts";
import { parsePassphrase } from "../../keyring/passphrase_file.ts";
import { RefusalError, UsageError } from "../errors.ts";
import { host } from "../terminal/host.ts";
import { promptPassphrase } from "../terminal/prompt.ts";
import { isStdin, readSmallFile } from "./input.ts";
import type { KeyFlags, PassphraseFlags } from "./key_flags.ts";

const MAX_KEY_FILE = 2 ** 20;
const MAX_PASSPHRASE_FILE = 2 ** 16;

/** The contents of a key file, and what messages call it. */
export interface KeyFile {
  readonly name: string;
  readonly contents: Bytes | string;
}

/** A recipient that is given itself, and not by the name of its file. */
const LITERAL =
  /^\s*(public key: *)?age1[a-z\d]{20,}[\s,;]*($|[\s,;](public key: *)?(age1|ssh-))|(^|\s)(sk-)?(ssh|ecdsa)-\S+ AAAA|^\s*(ssh|ecdsa)-\S+ |PUBLIC KEY-----|^\s*\{.*"kty"/is;

/** Reads a key file. A secret that was given in place of its file's name is not repeated. */
export async function readKeyFile(
  path: string | undefined,
  what: string = "a key file",
): Promise<KeyFile> {
  const secret = /^\s*(AGE-SECRET-KEY-|[0-9a-f]{64}\s*$|[\w+/-]{43}=\s*$)|PRIVATE KEY-----/i;
  try {
    const contents = await readSmallFile(path, MAX_KEY_FILE, what);
    return { name: isStdin(path) ? "standard input" : path, contents };
  } catch (error) {
    if (!errorCode(error) || !secret.test(path ?? "")) throw error;
    throw new UsageError(
      "a secret key was given on the command line, where others can see it",
      ["Put it in a file, and give that file's name to -k."],
    );
  }
}

/** The name is not repeated: a "$" too many puts the secret in its place. */
function readVariable(name: string, what: string): string {
  const text = /^[^=\0]+$/.test(name) ? attempt(`read ${what}`, () => host.env(name)) : undefined;
  if (text === undefined) {
    throw new UsageError(`${what} is not set`, ['Export it, and give its name without a "$".']);
  }
  if (text === "") throw new RefusalError(`${what} is empty`);
  return text;
}

/** What `-k` and `--key-env` name. */
export async function readOwnKeys(flags: KeyFlags): Promise<KeyFile[]> {
  const files: KeyFile[] = [];
  for (const path of flags.key) files.push(await readKeyFile(path));
  for (const name of flags["key-env"]) {
    files.push({
      name: `$${name}`,
      contents: readVariable(name, "the key's environment variable"),
    });
  }
  return files;
}

/** What one `-r` names. */
export async function readRecipients(value: string): Promise<KeyFile> {
  if (LITERAL.test(value)) return { name: "the recipient", contents: utf8(value) };
  return await readKeyFile(value, "a file of recipients");
}

/** Every passphrase that the flags give. A new one is asked for twice. */
export async function readPassphrases(
  flags: PassphraseFlags,
  { label = "Passphrase", confirm = false }: { label?: string; confirm?: boolean } = {},
): Promise<string[]> {
  const texts: string[] = [];
  for (const path of flags["passphrase-file"]) {
    const bytes = await readSmallFile(path, MAX_PASSPHRASE_FILE, "a passphrase file");
    texts.push(parsePassphrase(bytes, isStdin(path) ? "standard input" : path));
    wipe(bytes);
  }
  for (const name of flags["passphrase-env"]) {
    const what = "the passphrase's environment variable";
    const text = readVariable(name, what);
    // Runtimes put U+FFFD for every byte that is not UTF-8, which makes passphrases collide.
    if (text.includes("\ufffd")) throw new RefusalError(`${what} is not UTF-8 text`);
    texts.push(text);
  }
  if (flags.passphrase) texts.push(await promptPassphrase(label, { confirm }));
  return texts;
}
