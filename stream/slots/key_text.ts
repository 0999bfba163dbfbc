// Secret keys as text, in the ways that editors, shells and other tools save them.
import { type Bytes, checkBytes, isBytes, typeName } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { decodeText } from "../../internal/text.ts";

const KEY_LENGTH = 32;

/** `input` as text, or `undefined` if it is binary. */
export function textOf(input: string | Uint8Array): string | undefined {
  try {
    return typeof input === "string" ? input : decodeText(input, "");
  } catch {
    return undefined;
  }
}

/** A key file as text. Keys are ASCII, so the code page of the comments does not matter. */
export function keyText(input: string | Uint8Array): string {
  return textOf(input) ?? new TextDecoder().decode(input as Uint8Array);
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

/** The secret key that `input` spells, in an array of its own, or `undefined` if it is none. */
export function findSecretKey(input: string | Uint8Array): Bytes | undefined {
  if (typeof input !== "string" && input.length === KEY_LENGTH) {
    return isPrintable(input) ? undefined : new Uint8Array(input);
  }
  // Lines are joined because xxd and other tools wrap them.
  const text = contentLines(keyText(input)).join("");
  return decodeKey(text.replace(/^(["'])(.*)\1$/, "$2"));
}

/**
 * Says why `input` is no secret key, without quoting it, in words that follow its name. Where it
 * does not even resemble one, the result is `undefined`.
 */
export function secretKeyProblem(input: string | Uint8Array): string | undefined {
  const text = textOf(input);
  const lines = contentLines(text ?? "");
  const joined = lines.join("");
  if (input.length === KEY_LENGTH || joined.length === KEY_LENGTH) {
    return "is ambiguous: 32 printable characters may be a passphrase or half of a key in hex";
  }
  if (text === undefined) {
    return `is not a key: it has ${input.length} bytes, and is not UTF-8 or UTF-16 text`;
  }
  if (lines.length === 0) return "holds no key";
  if (lines.length > 1 && lines.every(decodeKey)) return `holds ${lines.length} secret keys`;
  return /^[0-9a-f]+$/i.test(joined) ? `has ${joined.length} hex digits, not 64` : undefined;
}

/**
 * Reads a secret key from an environment variable or from a file's contents: 64 hex digits, base64
 * or base64url, or 32 raw bytes. A byte-order mark, UTF-16, spaces, quotes and `#` comments do no
 * harm. `undefined`, which is what an unset variable gives, is refused.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { formatSecretKey, generateSecretKey, parseSecretKey } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * assert.deepEqual(parseSecretKey(`${formatSecretKey(key)}\n`), key);
 * ```
 */
export function parseSecretKey(
  textOrBytes: string | Uint8Array | null | undefined,
): Uint8Array<ArrayBuffer> {
  if (typeof textOrBytes !== "string" && !isBytes(textOrBytes)) {
    const hint = textOrBytes ?? false ? "" : ": is the environment variable set?";
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `parseSecretKey takes a string or a Uint8Array, not ${typeName(textOrBytes)}${hint}`,
    );
  }
  // A copy, since TextDecoder refuses shared memory in some runtimes.
  const input = isBytes(textOrBytes) ? new Uint8Array(checkBytes(textOrBytes, "key")) : textOrBytes;
  const key = findSecretKey(input);
  const problem = key ? "" : secretKeyProblem(input) ?? "is not a secret key";
  if (isBytes(input)) input.fill(0);
  if (key) return key;
  throw new SealkitError(
    "INVALID_KEY",
    `what parseSecretKey was given ${problem}. A secret key is 64 hex digits, base64 of 32 ` +
      "bytes, or 32 raw bytes; sealkit/keyring reads key pairs, and passphrase() takes a passphrase",
  );
}

/** A secret key as 64 hex digits, which {@linkcode parseSecretKey} and the command's `-k` read. */
export function formatSecretKey(key: Uint8Array): string {
  if (checkBytes(key, "key").length !== KEY_LENGTH) {
    throw new SealkitError("INVALID_KEY", `a secret key has 32 bytes, not ${key.length}`);
  }
  return Array.from(key, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
