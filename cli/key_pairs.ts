// Public and private keys in files. This loads pkey/, so only a job with such a key imports it.
import { SealkitError } from "../internal/errors.ts";
import { findAgeKeys } from "../pkey/encoding/age.ts";
import { importKey } from "../pkey/encoding/mod.ts";
import { findPemBlocks } from "../pkey/encoding/pem.ts";
import { type AnyKey, privateKeyOf, publicKeyOf } from "../pkey/key.ts";
import { identity, recipient } from "../stream/public_key.ts";
import type { Identity, Recipient } from "../stream/recipient.ts";
import { RefusalError } from "./errors.ts";
import { promptPassphrase } from "./prompt.ts";
import { parseSecretKey, textOf } from "./secret_files.ts";

type KeyText = string | Uint8Array;

/** Cuts a file into its keys, since `importKey` takes one at a time. */
function splitKeys(bytes: Uint8Array): KeyText[] {
  // Keys are ASCII, so the code page of the comments between them does not matter.
  const text = textOf(bytes) ?? new TextDecoder().decode(bytes);
  // A key that is commented out has been taken off the list.
  const active = text.replace(/^[ \t]*#.*/gm, "");
  const blocks = findPemBlocks(active);
  if (blocks.length === 0) {
    const strings = /^\W*\{/.test(active) ? undefined : findAgeKeys(active);
    return strings ?? [textOf(bytes) === undefined ? bytes : active];
  }
  const keys = blocks.filter(({ label }) => label.endsWith(" KEY"));
  // Only certificates: a chain, whose first member is the subject.
  const pems = keys.length === 0
    ? [active]
    : keys.map(({ label, inner }) =>
      `-----BEGIN ${label}-----${inner === undefined ? "" : `${inner}-----END ${label}-----`}`
    );
  return [...pems, ...active.match(/^[ \t]*(age1|AGE-SECRET-KEY-)\S+[ \t]*$/gm) ?? []];
}

/** Imports a key. If it is encrypted, `passphrases` are tried, or without any one is asked for. */
async function unlock(key: KeyText, name: string, passphrases: readonly string[]): Promise<AnyKey> {
  let failure: unknown;
  try {
    return await importKey(key);
  } catch (error) {
    if ((error as SealkitError).code !== "PASSPHRASE_REQUIRED") throw error;
  }
  if (passphrases.length === 0) passphrases = [await promptPassphrase(`Passphrase for ${name}`)];
  for (const passphrase of passphrases) {
    try {
      return await importKey(key, { passphrase });
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

/** Converts each key in the file called `name`. A failure says which file, and which key in it. */
async function eachKey<T>(
  bytes: Uint8Array,
  name: string,
  convert: (key: KeyText) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  let keys: KeyText[] = [];
  try {
    keys = splitKeys(bytes);
    for (const key of keys) results.push(await convert(key));
    return results;
  } catch (error) {
    if (!(error instanceof SealkitError)) throw error;
    const where = keys.length > 1 ? `${name}, key ${results.length + 1}` : name;
    throw new RefusalError(`${where}: ${error.message}`);
  }
}

/** The public keys in a file or a string given to `-r`. */
export function readRecipients(bytes: Uint8Array<ArrayBuffer>, name: string): Promise<Recipient[]> {
  const notPublic = (kind: string): RefusalError =>
    new RefusalError(`${name} holds a ${kind} key, not a public key`, ["Give it to -k instead."]);
  if (parseSecretKey(bytes)) throw notPublic("secret");
  return eachKey(bytes, name, async (text) => {
    const key = await importKey(text).catch((error) => {
      throw error.code === "PASSPHRASE_REQUIRED" ? notPublic("private") : error;
    });
    if (key.kind === "private") throw notPublic("private");
    return recipient(publicKeyOf(key));
  });
}

/** The public halves of the keys in a file given to `-k` for sealing. */
export function recipientsOfKeys(bytes: Uint8Array, name: string): Promise<Recipient[]> {
  return eachKey(bytes, name, async (key) => recipient(publicKeyOf(await unlock(key, name, []))));
}

/** The private keys in a file. Public keys beside them are passed over. */
export async function readIdentities(
  bytes: Uint8Array,
  name: string,
  passphrases: readonly string[],
): Promise<Identity[]> {
  const found = await eachKey(bytes, name, async (text) => {
    const key = await unlock(text, name, passphrases);
    return key.kind === "public" ? [] : [identity(privateKeyOf(key))];
  });
  if (found.flat().length > 0) return found.flat();
  throw new RefusalError(`${name} holds a public key, but opening needs the private key`);
}
