// age's key strings: the raw key in Bech32 without its length limit (C2SP age, "Native recipient
// types"). Recipients are in lower case and identities in upper case.
import { bech32 } from "@scure/base";
import { type Bytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { AnyKey } from "../key.ts";
import { type Codec, readWithFirst } from "./forms.ts";

/** The key strings in an age key file or recipients file, or `undefined` if it is neither. */
export function findAgeKeys(text: string): string[] | undefined {
  // age-keygen prints "Public key: age1…" too, which lands in the file after 2>&1.
  const words = text.replace(/\\[rn]/g, "\n").replace(/(#|Public key: ).*/g, "")
    .match(/[^\s"'`]+/g) ?? [];
  const keys = words.filter((word) => /^(age1|AGE-SECRET-KEY-|AGE-PLUGIN-)/i.test(word));
  if (keys.length === 0) return undefined;
  if (keys.length === words.length) return keys;
  throw new SealkitError(
    "MALFORMED",
    "an age key file holds only keys, each unbroken on its line, and comments that start with #",
  );
}

/** The two parts of a key string. The prefix is in lower case. */
export function decodeAgeKey(text: string): { prefix: string; bytes: Bytes } {
  try {
    const { prefix, words } = bech32.decode(text as `${string}1${string}`, false);
    return { prefix, bytes: bech32.fromWords(words) as Bytes };
  } catch {
    // The decoder's own error quotes the key.
    throw new SealkitError("MALFORMED", "the age key is cut short or has a mistyped character");
  }
}

/** Reads one key string. */
export async function readAgeKey(codecs: readonly Codec[], text: string): Promise<AnyKey> {
  const plugin = /^(?:age1(?!pq1)|age-plugin-)([\w.+-]{1,40}?)-?1[a-z\d]+$/i.exec(text)?.[1];
  if (plugin && (/^age-/i.test(text) || text.length !== 62)) {
    throw new SealkitError(
      "UNSUPPORTED",
      /^age1tag(pq)?1/i.test(text)
        ? "this is the recipient of a hardware key, which parseRecipients of sealkit/keyring reads"
        : `this key needs age-plugin-${plugin.toLowerCase()}, and sealkit runs no plugins; use age`,
    );
  }
  const { prefix, bytes } = decodeAgeKey(text);
  return await readWithFirst(
    codecs.filter(({ age }) => age),
    ({ age }) => age?.public === prefix || age?.private === prefix,
    ({ age, raw }) => raw.read(bytes, age.private === prefix),
    "this kind of age key",
  ).finally(() => wipe(bytes));
}

/** Writes one key string. */
export function writeAgeKey(age: Required<Codec>["age"], raw: Bytes, isPrivate: boolean): string {
  const text = bech32.encode(isPrivate ? age.private : age.public, bech32.toWords(raw), false);
  return isPrivate ? text.toUpperCase() : text;
}
