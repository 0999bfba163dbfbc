// Public and private keys in files. This loads pkey/, so only a job with such a key imports it.
import { SealkitError } from "../../internal/errors.ts";
import { findAgeKeys } from "../../pkey/encoding/age.ts";
import { importKey } from "../../pkey/encoding/mod.ts";
import { findPemBlocks } from "../../pkey/encoding/pem.ts";
import { type AnyKey, privateKeyOf, publicKeyOf } from "../../pkey/key.ts";
import { identity, recipient } from "../../stream/slots/public_key.ts";
import type { Identity, Recipient } from "../../stream/slots/recipient.ts";
import { RefusalError } from "../errors.ts";
import { promptPassphrase } from "../terminal/prompt.ts";
import { keyText, parseSecretKey, textOf } from "./secret_files.ts";

type KeyText = string | Uint8Array;

/** Cuts a file into its keys, since `importKey` takes one at a time. */
function splitKeys(bytes: Uint8Array): KeyText[] {
  // A key that is commented out has been taken off the list.
  const text = keyText(bytes).replace(/^[ \t]*#.*/gm, "");
  const blocks = findPemBlocks(text);
  if (blocks.length === 0) {
    const strings = /^\W*\{/.test(text) ? undefined : findAgeKeys(text);
    return strings ?? [textOf(bytes) === undefined ? bytes : text];
  }
  const pems = blocks.filter(({ label }) => / KEY$|CERTIFICATE$/.test(label))
    .map((
      { label, inner },
    ) => `-----BEGIN ${label}-----${inner === undefined ? "" : `${inner}-----END ${label}-----`}`);
  // SSH keys are taken too, so that they are refused instead of passed over.
  const between = text.replace(/-----BEGIN[^]*?(-----END|$)/g, "");
  const strings = between.match(/(?<=^[ \t]{0,80})(age1\S+|AGE-\S+|(ssh|ecdsa)-\S+ AAAA)/gm) ?? [];
  return pems.length + strings.length > 0 ? [...pems, ...strings] : [text];
}

function isCertificate(key: KeyText): boolean {
  return typeof key === "string" &&
    /^-----BEGIN [A-Z0-9 ]*CERTIFICATE-/.test(key);
}

/** A certificate beside a private key adds nothing to it. */
function ownKeys(bytes: Uint8Array): KeyText[] {
  const keys = splitKeys(bytes);
  const isPrivate = (key: KeyText): boolean => typeof key === "string" && /PRIVATE KEY-/.test(key);
  return keys.some(isPrivate) ? keys.filter((key) => !isCertificate(key)) : listedKeys(bytes);
}

/** Among other keys, a certificate may be a recipient's, or an issuer's who must not get the data. */
function listedKeys(bytes: Uint8Array): KeyText[] {
  const keys = splitKeys(bytes);
  if (keys.length === 1 || !keys.some(isCertificate)) return keys;
  throw new SealkitError("INVALID_KEY", "a certificate has to be alone in its file");
}

/** Imports a key. If it is encrypted, `passphrases` are tried, or without any one is asked for. */
async function unlock(key: KeyText, name: string, passphrases: readonly string[]): Promise<AnyKey> {
  let failure: unknown;
  try {
    return await importKey(key);
  } catch (error) {
    if ((error as SealkitError).code !== "PASSPHRASE_REQUIRED") throw error;
  }
  if (passphrases.length === 0) {
    passphrases = [await promptPassphrase(`Passphrase for ${name}`)];
  }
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
  split: () => KeyText[],
  name: string,
  convert: (key: KeyText) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  let keys: KeyText[] = [];
  try {
    keys = split();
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
  return eachKey(() => listedKeys(bytes), name, async (text) => {
    const key = await importKey(text).catch((error) => {
      throw error.code === "PASSPHRASE_REQUIRED" ? notPublic("private") : error;
    });
    if (key.kind === "private") throw notPublic("private");
    return recipient(publicKeyOf(key));
  });
}

/** The public halves of the keys in a file given to `-k` for sealing. */
export function recipientsOfKeys(bytes: Uint8Array, name: string): Promise<Recipient[]> {
  return eachKey(
    () => ownKeys(bytes),
    name,
    async (key) => recipient(publicKeyOf(await unlock(key, name, []))),
  );
}

/** The private keys in a file. Public keys beside them are passed over. */
export async function readIdentities(
  bytes: Uint8Array,
  name: string,
  passphrases: readonly string[],
): Promise<Identity[]> {
  const found = await eachKey(() => ownKeys(bytes), name, async (text) => {
    const key = await unlock(text, name, passphrases);
    return key.kind === "public" ? [] : [identity(privateKeyOf(key))];
  });
  if (found.flat().length > 0) return found.flat();
  throw new RefusalError(`${name} holds a public key, but opening needs the private key`);
}
