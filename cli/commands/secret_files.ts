// Secret keys and passphrases, as editors, shells and other tools save them.
import type { Bytes } from "../../internal/bytes.ts";
import { decodeText } from "../../internal/text.ts";
import { RefusalError } from "../errors.ts";

const KEY_LENGTH = 32;
const KEY_HINTS = [
  "A secret key is 64 hex digits, base64 of 32 bytes, or 32 raw bytes; sealkit keygen makes one.",
  "For a passphrase, use --passphrase-file.",
];

/** `bytes` as text, or `undefined` if they are binary. */
export function textOf(bytes: Uint8Array): string | undefined {
  try {
    return decodeText(bytes, "");
  } catch {
    return undefined;
  }
}

/** A key file as text. Keys are ASCII, so the code page of the comments does not matter. */
export function keyText(bytes: Uint8Array): string {
  return textOf(bytes) ?? new TextDecoder().decode(bytes);
}

/** The lines of `text` without `#` comments, surrounding space and blank lines. */
function contentLines(text: string): string[] {
  return text.split(/[\r\n]+/).map((line) => line.replace(/(^|\s)#.*/s, "").trim()).filter(Boolean);
}

/** Whether 32 bytes look typed. Random ones do about once in 10^12. */
function isPrintable(bytes: Uint8Array): boolean {
  // Nearly any bytes are valid UTF-16, so there only ASCII counts as typed.
  if (/^[\t\n\r -~]+$/.test(textOf(bytes) ?? "")) return true;
  return /^[\t\n\r -~\xa0-\ufffc]+$/.test(new TextDecoder().decode(bytes));
}

function decodeKey(text: string): Bytes | undefined {
  const digits = text.replace(/^0x|[\s:]/gi, "");
  if (/^[0-9a-f]{64}$/i.test(digits)) {
    return Uint8Array.from(digits.match(/../g)!, (pair) => parseInt(pair, 16));
  }
  // The last character has two spare bits, which every encoder leaves at zero.
  if (/^([A-Za-z0-9+/]{42}|[\w-]{42})[AEIMQUYcgkosw048]=?$/.test(text)) {
    const standard = text.replaceAll("-", "+").replaceAll("_", "/");
    return Uint8Array.from(atob(standard), (character) => character.charCodeAt(0));
  }
  return undefined;
}

/** The secret key in a file, or `undefined` if it holds something else. */
export function parseSecretKey(bytes: Bytes): Bytes | undefined {
  if (bytes.length === KEY_LENGTH) {
    return isPrintable(bytes) ? undefined : bytes;
  }
  // Lines are joined because xxd and other tools wrap them.
  const text = contentLines(keyText(bytes)).join("");
  return decodeKey(text.replace(/^(["'])(.*)\1$/, "$2"));
}

/** Says why the file called `name` is no secret key, without quoting it. */
export function notSecretKey(bytes: Uint8Array, name: string): RefusalError {
  const text = textOf(bytes);
  const lines = contentLines(text ?? "");
  const joined = lines.join("");
  let reason = "is not a secret key or a private key";
  if (bytes.length === KEY_LENGTH || joined.length === KEY_LENGTH) {
    reason = "is ambiguous: 32 printable characters may be a passphrase or half of a key in hex";
  } else if (text === undefined) {
    reason = `is not a key: it has ${bytes.length} bytes, and is not UTF-8 or UTF-16 text`;
  } else if (lines.length === 0) {
    reason = "holds no key";
  } else if (lines.length > 1 && lines.every(decodeKey)) {
    reason = `holds ${lines.length} secret keys; give each a file and a -k of its own`;
  } else if (/^[0-9a-f]+$/i.test(joined)) {
    reason = `has ${joined.length} hex digits, not 64`;
  }
  return new RefusalError(`${name} ${reason}`, KEY_HINTS);
}

/** The passphrase in a file: its only line, with every space. */
export function parsePassphrase(bytes: Uint8Array, name: string): string {
  const text = decodeText(bytes, name);
  const line = /^[^\r\n]*/.exec(text)![0];
  if (/\S/.test(text.slice(line.length))) {
    // Tools differ on whether the first line or the whole file counts, and a guess could lock data.
    throw new RefusalError(`${name} has more than one line; a passphrase file has one`);
  }
  if (line === "") throw new RefusalError(`the passphrase in ${name} is empty`);
  return line;
}
