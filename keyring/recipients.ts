// Which keys of a file are sealed to.
import type { Bytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { rolesOf } from "../pkey/encoding/certificate.ts";
import { type PublicKey, publicKeyOf } from "../pkey/key.ts";
import { publicKeyWrapper } from "../stream/age/keys.ts";
import { recipient } from "../stream/slots/public_key.ts";
import type { Recipient } from "../stream/slots/recipient.ts";
import { atLine, type Item } from "./items.ts";
import { askingOnce } from "./locked.ts";
import {
  type IdentitiesOptions,
  type KeyText,
  readArguments,
  type RecipientsOptions,
} from "./options.ts";

type Warn = (message: string) => void;

/** Leaves out the certificates of issuers, who must not get the data. */
function leavesOf(items: readonly Item[]): Item[] {
  const chain = items.filter((item) => item.certificate);
  if (chain.length < 2) return [...items];
  const roles = rolesOf(chain.map((item) => item.certificate!));
  if (!roles.includes("leaf")) {
    const reason = "every certificate is an authority's; put one that is meant in a file by itself";
    throw atLine(chain[0].line, new SealkitError("INVALID_KEY", reason));
  }
  return items.flatMap((item) => {
    const role = roles[chain.indexOf(item)];
    if (role !== "authority") return role === "issuer" ? [] : [item];
    return [{ ...item, optional: true, restriction: "the certificate is an authority's" }];
  });
}

function toRecipient(item: Item, format: RecipientsOptions["format"]): Bytes | Recipient {
  if (item.restriction) throw new SealkitError("INVALID_KEY", item.restriction);
  if (item.unsupported) throw item.unsupported;
  if (item.secret || item.tagged) return item.secret ?? item.tagged!;
  const made = recipient(publicKeyOf(item.key!));
  if (format === "age" && item.optional) publicKeyWrapper(made);
  return made;
}

/**
 * What `convert` makes of each item. One that fails is an error, unless `mayLeave` says that a
 * warning will do and there are others.
 */
export function convertAll<T>(
  items: readonly Item[],
  convert: (item: Item) => T,
  mayLeave: (item: Item) => boolean | undefined,
  warn: Warn,
): T[] {
  const left: SealkitError[] = [];
  const made = items.flatMap((item) => {
    try {
      return [convert(item)];
    } catch (error) {
      if (!mayLeave(item)) throw atLine(item.line, error);
      left.push(atLine(item.line, error as SealkitError));
      return [];
    }
  });
  if (made.length === 0) throw left[0];
  for (const { message } of left) warn(`${message}; it is left out`);
  return made;
}

/** Each key once. */
function distinct(items: readonly Item[]): Item[] {
  const seen: PublicKey[] = [];
  return items.filter(({ key, restriction }) => {
    if (restriction || key?.kind !== "public" && key?.kind !== "private") return true;
    return !seen.some((other) => other.equals(key)) && seen.push(publicKeyOf(key)) > 0;
  });
}

function recipientsOf(
  items: readonly Item[],
  { format, onWarning }: Pick<RecipientsOptions, "format"> & { onWarning: Warn },
): (Bytes | Recipient)[] {
  if (format !== undefined && format !== "sealkit" && format !== "age") {
    throw new SealkitError("INVALID_ARGUMENT", 'format is "sealkit" or "age"');
  }
  const convert = (item: Item): Bytes | Recipient => toRecipient(item, format);
  return convertAll(distinct(leavesOf(items)), convert, (item) => item.optional, onWarning);
}

/**
 * Reads the public keys in a file, as the command's `-r` does: any mix of age recipients, SSH keys,
 * PEM, certificates and JWKs. Every key counts, or the error names its line. Only from a list that
 * was made for another purpose, such as `authorized_keys` or a JWK Set, are keys left out, each with
 * a warning. Of a certificate chain, the leaf alone counts.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseRecipients } from "sealkit/keyring";
 * import { inspect, seal } from "sealkit/stream";
 *
 * const team = await parseRecipients(`# the team
 * age1ql3z7hjy54pw3hyww5ayyfg7zqgvc7w3j2elw8zmrj2kg5sfn9aqmcac8p
 * ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIBm/RAlphM3+hUG6wWfcO5bIUIaqMLa2ywxcOK1wMWbh laptop`);
 * assert.equal((await inspect(await seal(team, "hello"))).slots.length, 2);
 * ```
 */
export async function parseRecipients(
  textOrBytes: KeyText,
  options?: RecipientsOptions,
): Promise<Recipient[]> {
  const { items, ...given } = await readArguments(
    textOrBytes,
    options,
    ["format"],
    "parseRecipients",
  );
  const own = items.find(({ secret, locked, key }) => secret || locked || key?.kind === "private");
  if (!own) return recipientsOf(items, given) as Recipient[];
  const kind = own.secret ? "secret" : "private";
  const message = `this is a ${kind} key, not a public key; parseIdentities reads it`;
  throw atLine(own.line, new SealkitError("INVALID_KEY", message));
}

/** The items of a file of one's own keys, unlocked as far as their public halves need it. */
export async function ownItems(
  items: readonly Item[],
  { passphrase, signal }: IdentitiesOptions,
): Promise<Item[]> {
  const own: Item[] = [];
  for (const item of items) {
    const { locked, line } = item;
    if (!locked || locked.publicKey) own.push(locked ? { line, key: locked.publicKey } : item);
    else own.push(...await askingOnce(item, passphrase)(signal));
  }
  // A certificate beside a private key adds nothing to it.
  const isPrivate = items.some(({ locked, key }) => locked || key?.kind === "private");
  return own.filter(({ certificate }) => !(isPrivate && certificate));
}

/** What the command's `-k` seals to: a secret key, or the public half of each key in the file. */
export async function parseOwnRecipients(
  input: KeyText,
  options: IdentitiesOptions & RecipientsOptions,
): Promise<(Bytes | Recipient)[]> {
  const { items, ...given } = await readArguments(input, options, ["passphrase", "format"], "-k");
  return recipientsOf(await ownItems(items, given), given);
}
