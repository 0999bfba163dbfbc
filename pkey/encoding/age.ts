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

/** Reads one key string. */
export async function readAgeKey(codecs: readonly Codec[], text: string): Promise<AnyKey> {
  let prefix: string;
  let bytes: Bytes;
  try {
    const decoded = bech32.decode(text as `${string}1${string}`, false);
    prefix = decoded.prefix;
    bytes = bech32.fromWords(decoded.words) as Bytes;
  } catch {
    // The decoder's own error quotes the key.
    throw new SealkitError("MALFORMED", "the age key is cut short or has a mistyped character");
  }
  return await readWithFirst(
    codecs,
    ({ age }) => age?.public === prefix || age?.private === prefix,
    ({ age, raw }) => raw.read(bytes, age.private === prefix),
    "this kind of age key, which may need a plugin,",
  ).finally(() => wipe(bytes));
}

/** Writes one key string. */
export function writeAgeKey(age: Required<Codec>["age"], raw: Bytes, isPrivate: boolean): string {
  const text = bech32.encode(isPrivate ? age.private : age.public, bech32.toWords(raw), false);
  return isPrivate ? text.toUpperCase() : text;
}
