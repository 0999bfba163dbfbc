import { type Bytes, utf8 } from "./bytes.ts";
import { SealkitError } from "./errors.ts";

/** The encoding that a byte-order mark, or else the zero bytes of ASCII in UTF-16, point to. */
function detectEncoding(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes.length % 2 === 0 && bytes.includes(0)) {
    const zeros = [0, 0];
    bytes.forEach((byte, i) => zeros[i % 2] += byte === 0 ? 1 : 0);
    if (zeros[1] * 4 >= bytes.length && zeros[1] > zeros[0]) return "utf-16le";
    if (zeros[0] * 4 >= bytes.length && zeros[0] > zeros[1]) return "utf-16be";
  }
  return "utf-8";
}

/**
 * Decodes a text file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order
 * mark. Anything else is `MALFORMED`, because a guessed code page would give another secret.
 * `what` names the file in that error.
 */
export function decodeText(bytes: Uint8Array, what: string): string {
  const encoding = detectEncoding(bytes);
  let text: string | undefined;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // Reported below, together with UTF-32 and binary data, which decode but hold NULs.
  }
  if (text !== undefined && !text.includes("\0")) return text;
  throw new SealkitError("MALFORMED", `${what} is not UTF-8 or UTF-16 text; save it as UTF-8`);
}

/** The UTF-8 of `text`, which must have no lone surrogate: that would come back as U+FFFD. */
export function exactUtf8(text: string, name: string): Bytes {
  const at = text.search(/\p{Surrogate}/u);
  if (at < 0) return utf8(text);
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${name} has a lone surrogate at index ${at}, which UTF-8 cannot hold`,
  );
}
