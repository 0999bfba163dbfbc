import { SealkitError } from "./errors.ts";

/** Bytes on a plain `ArrayBuffer`, which `Blob`, `Response` and `crypto.subtle` accept. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** No bytes. Shared, so never hand it to a caller. */
export const EMPTY: Bytes = /* @__PURE__ */ new Uint8Array(0);

/** Whether `value` is a `Uint8Array` of this or another realm. */
export function isBytes(value: unknown): value is Uint8Array {
  // The tag alone would do, but it is slow enough to show in a short message or a small write.
  return ArrayBuffer.isView(value) &&
    (value.constructor === Uint8Array || (value as Bytes)[Symbol.toStringTag] === "Uint8Array");
}

/** Names the type of `value` for an error message, without quoting it. */
export function typeName(value: unknown): string {
  if (value === null) return "null";
  return typeof value === "object" ? value.constructor?.name ?? "object" : typeof value;
}

/** Returns `value` if it is a `Uint8Array`. `name` is the argument's name in the error. */
export function checkBytes(value: unknown, name: string): Uint8Array {
  let found = "a detached one";
  try {
    // An array whose buffer was transferred looks empty, and must not pass for empty data.
    // Its `length` is no guide: code that Node 20 has optimised can still read the old one.
    if (isBytes(value) && (value[0] !== undefined || new Uint8Array(value))) return value;
    found = typeName(value);
  } catch {
    // Only a detached array cannot be copied.
  }
  throw new SealkitError("INVALID_ARGUMENT", `${name} must be a Uint8Array, not ${found}`);
}

/** Checks and copies a caller's bytes. Call it before the first `await`. */
export function copyBytes(value: unknown, name: string): Bytes {
  return new Uint8Array(checkBytes(value, name));
}

/**
 * Checks a caller's bytes and returns a view that every provider accepts, for use before the first
 * `await`. Only shared and resizable memory is copied.
 */
export function borrowBytes(value: unknown, name: string): Bytes {
  const bytes = checkBytes(value, name);
  const buffer = bytes.buffer as ArrayBuffer & { resizable?: boolean };
  if (buffer[Symbol.toStringTag] !== "ArrayBuffer" || buffer.resizable) {
    return new Uint8Array(bytes);
  }
  // noble refuses another realm's Buffer.
  return bytes.constructor === Uint8Array
    ? bytes as Bytes
    : new Uint8Array(buffer, bytes.byteOffset, bytes.length);
}

/** Like {@linkcode copyBytes}, but also takes a string, as UTF-8 without normalisation. */
export function copyBytesOrText(value: unknown, name: string): Bytes {
  if (typeof value === "string") return utf8(value);
  if (isBytes(value)) return copyBytes(value, name);
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${name} must be a string or a Uint8Array, not ${typeName(value)}`,
  );
}

/** Turns a native result into a plain array with a buffer to itself. A pooled `Buffer` is copied. */
export function ownBytes(result: Uint8Array): Bytes {
  // Copying a few bytes is quicker than asking for their buffer.
  return result.length > 64 && result.length === result.buffer.byteLength
    ? new Uint8Array(result.buffer as ArrayBuffer)
    : new Uint8Array(result);
}

let encoder: TextEncoder | undefined;

/** The UTF-8 encoding of `text`. */
export function utf8(text: string): Bytes {
  return (encoder ??= new TextEncoder()).encode(text) as Bytes;
}

const labels = /* @__PURE__ */ new Map<string, Bytes>();

/** {@linkcode utf8} for a fixed label of a format. The result is shared, like {@linkcode EMPTY}. */
export function label(text: string): Bytes {
  return labels.get(text) ?? labels.set(text, utf8(text)).get(text)!;
}

/** Joins `parts` in a new array. */
export function concatBytes(...parts: readonly Uint8Array[]): Bytes {
  return joinBytes(parts);
}

/** {@linkcode concatBytes} for a list of any length. */
export function joinBytes(parts: readonly Uint8Array[]): Bytes {
  let length = 0;
  for (const part of parts) length += part.length;
  const joined = new Uint8Array(length);
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** Compares without branching on the contents. Lengths are not secret. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  let difference = 0;
  for (let i = 0; i < a.length; i++) difference |= a[i] ^ b[i];
  return difference === 0;
}

/** A `DataView` of exactly these bytes. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Random bytes from the runtime, which gives at most 65,536 a call. */
export function randomBytes(length: number): Bytes {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i += 65536) crypto.getRandomValues(bytes.subarray(i, i + 65536));
  return bytes;
}

/** Overwrites secrets with zeros. The engine may have made copies that are out of reach. */
export function wipe(...secrets: readonly (Uint8Array | undefined)[]): void {
  for (const secret of secrets) secret?.fill(0);
}
