// What genpkey, pkey and pkeyutl share: key files, pass phrase sources and the output flags.
import type { Origin } from "../../file/origins.ts";
import { type Bytes, concatBytes, utf8, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { MAX_INPUT_SIZE } from "../../pkey/encoding/find_key.ts";
import { type EncodedExportOptions, exportKey, importKey } from "../../pkey/encoding/mod.ts";
import type { KeyParameters, PrivateKey, PublicKey } from "../../pkey/key.ts";
import { textOf } from "../../stream/slots/key_text.ts";
import { RefusalError, UsageError } from "../errors.ts";
import { host } from "../terminal/host.ts";
import { isStdin, openOrigin, readSmallFile } from "../commands/input.ts";
import type { Command, Flags, FlagValues } from "../table.ts";
import { type OpensslArguments, parseOpensslFlags } from "./flags.ts";
import type { OutputOptions } from "../commands/output.ts";
import { promptPassphrase } from "../terminal/prompt.ts";
import type { OUTPUT_FLAGS } from "./table.ts";

export type Key = PrivateKey | PublicKey | KeyParameters;

const MAX_PASSPHRASE_SOURCE = 65536;
const OTHER_CIPHERS = /^--?(des|rc[24]|camellia|aria|sm4|idea|seed|bf|cast)[\w-]*$/;

/** Parses the flags of a command that takes no other words. */
export function parseKeyFlags<Spec extends Flags>(
  description: Command<Spec>,
  args: readonly string[],
): OpensslArguments<Spec> {
  const { name: command, flags: spec } = description;
  const cipher = args.find((word) => OTHER_CIPHERS.test(word));
  if (cipher && "aes256" in spec) {
    throw new UsageError(`${cipher} is not supported: keys are encrypted with AES`, [
      "Use -aes256.",
    ]);
  }
  const parsed = parseOpensslFlags(description, args);
  if (parsed.operands.length === 0) return parsed;
  // The word is not quoted: it may be the second half of a passphrase with a space in it.
  throw new UsageError(`${command} takes only options, and one word is not the value of any`, [
    `"sealkit ${command} -help" lists the options.`,
  ]);
}

/** The value of a flag that is one of `choices`, in any letter case. */
export function choiceOf<T extends string>(
  flag: string,
  value: string | undefined,
  choices: readonly T[],
): T | undefined {
  const choice = choices.find((choice) => choice === value?.toLowerCase());
  if (choice !== undefined || value === undefined) return choice;
  throw new UsageError(`-${flag} must be one of ${choices.join(", ")}`);
}

/** The value of a flag that is a positive whole number. */
export function countOf(flag: string, value: string): number {
  if (/^[1-9]\d{0,14}$/.test(value)) return Number(value);
  throw new UsageError(`-${flag} must be a positive whole number`);
}

/** Kept open, so that a descriptor which is named twice gives its first and its second line. */
const streams = new Map<string, Origin>();

/** One line and no more, because the key may follow it on the same stream. */
async function readLine(path: string): Promise<Bytes> {
  const input = streams.get(path) ?? await openOrigin(path);
  streams.set(path, input);
  const line: number[] = [];
  for (const byte = new Uint8Array(1); await input.read(byte) > 0 && byte[0] !== 0x0a;) {
    if (line.push(byte[0]) > MAX_PASSPHRASE_SOURCE) {
      throw new SealkitError("LIMIT_EXCEEDED", `the passphrase on ${input.name} is too long`);
    }
  }
  return Uint8Array.from(line);
}

/** Line `index` of a text file. One in some code page is taken byte for byte, as OpenSSL does. */
function lineOf(bytes: Bytes, index: number): Bytes {
  const text = textOf(bytes);
  const lines = (text ?? Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))
    .split(/\r\n?|\n/);
  const line = lines[index] ?? "";
  return text === undefined ? Uint8Array.from(line, (unit) => unit.charCodeAt(0)) : utf8(line);
}

/** The passphrase that `source` points to. Of a file, that is the line with this index. */
async function readPassSource(flag: string, source: string, line = 0): Promise<Bytes> {
  const [, kind, rest] = /^(pass|env|file|fd(?=:\d+$)):(.*)$/s.exec(source) ?? [];
  if (source === "stdin") return lineOf(await readLine("-"), 0);
  if (kind === "fd") return lineOf(await readLine(rest === "0" ? "-" : `/dev/fd/${rest}`), 0);
  if (kind === "pass") return utf8(rest);
  if (kind === "file") {
    return lineOf(await readSmallFile(rest, MAX_PASSPHRASE_SOURCE, "a passphrase file"), line);
  }
  if (kind !== "env") {
    throw new UsageError(`-${flag} takes pass:TEXT, env:NAME, file:PATH, fd:NUMBER or stdin`);
  }
  const value = host.env(rest);
  if (value === undefined) throw new UsageError(`the environment variable ${rest} is not set`);
  return utf8(value);
}

/** Prompts in place of `flag`, twice for a new passphrase. */
function ask(flag: string, label: string): Promise<string> {
  return promptPassphrase(label, { confirm: flag !== "passin" }).catch((error) => {
    if (!(error instanceof UsageError)) throw error;
    throw new UsageError(error.message, [`Give it with -${flag} env:NAME or -${flag} file:PATH.`]);
  });
}

/** Reads a key file in any form. An encrypted one without `passin` asks for its passphrase. */
export async function readKey(path: string | undefined, passin?: string): Promise<Key> {
  const name = isStdin(path) ? "standard input" : path;
  const passphrase = passin === undefined ? undefined : await readPassSource("passin", passin);
  const bytes = await readSmallFile(path, MAX_INPUT_SIZE, "a key file");
  try {
    const key = await importKey(bytes, { passphrase }).catch(async (error) => {
      if (error.code !== "PASSPHRASE_REQUIRED") throw error;
      return importKey(bytes, { passphrase: await ask("passin", `Passphrase for ${name}`) });
    });
    if (key.kind !== "mac") return key;
    throw new RefusalError(`${name} holds a MAC key, which this command has no use for`);
  } catch (error) {
    throw error instanceof SealkitError ? new RefusalError(`${name}: ${error.message}`) : error;
  } finally {
    wipe(bytes, passphrase);
  }
}

/** How to write a key, as far as the flags tell before any file is read. */
export interface KeyOutput {
  readonly file: OutputOptions;
  readonly options: EncodedExportOptions;
  readonly encrypted: boolean;
}

/** Checks the output flags. `pass` is the source of the new passphrase, if one was given. */
export function keyOutput(
  flags: FlagValues<typeof OUTPUT_FLAGS>,
  pass: string | undefined,
  { secret, text }: { secret: boolean; text: boolean },
): KeyOutput {
  const format = choiceOf("outform", flags.outform, ["pem", "der"]) ?? "pem";
  if (text && format === "der") throw new UsageError("-text does not go with -outform DER");
  const sizes = ([128, 192, 256] as const)
    .filter((size) => flags[`aes${size}`] || flags[`aes-${size}-cbc`]);
  if (sizes.length > 1) throw new UsageError("name one cipher, not several");
  if (flags.scrypt && flags.iter) throw new UsageError("-iter does not go with -scrypt");
  const encrypted = sizes.length > 0 || pass !== undefined || flags.scrypt || !!flags.iter;
  if (encrypted && !secret) throw new UsageError("only a private key can be encrypted");
  const options: EncodedExportOptions = { format };
  if (sizes.length > 0) options.cipher = `aes-${sizes[0]}-cbc`;
  if (flags.scrypt) options.kdf = "scrypt";
  if (flags.iter) options.iterations = countOf("iter", flags.iter);
  return {
    file: { flag: "-out", force: flags.f, secret, binary: format === "der" },
    options,
    encrypted,
  };
}

/** The passphrase for a key that is about to be written. */
export async function newPassphrase(flag: string, source?: string, line = 0): Promise<Bytes> {
  if (source === undefined) {
    return utf8(await ask(flag, "Passphrase for the new key file"));
  }
  const passphrase = await readPassSource(flag, source, line);
  if (passphrase.length === 0) throw new RefusalError(`the passphrase from -${flag} is empty`);
  return passphrase;
}

/** The key's PEM or DER, followed by `text`. */
export async function encodeKey(
  key: Key,
  options: EncodedExportOptions,
  text: string,
): Promise<Bytes> {
  const encoded = await exportKey(key, options) as string | Bytes;
  return concatBytes(typeof encoded === "string" ? utf8(encoded) : encoded, utf8(text));
}
