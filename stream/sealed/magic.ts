import { SealkitError } from "../../internal/errors.ts";

/** `\x89SEAL\r\n\x1a`: a copy in text mode changes the first byte or the line end. */
export const MAGIC: readonly number[] = [0x89, 0x53, 0x45, 0x41, 0x4c, 0x0d, 0x0a, 0x1a];

/** Names what a text-mode copy did to a stream that starts with `text`, if that is what happened. */
function textDamage(text: string): string | undefined {
  const at = text.replaceAll("\0", "").search(/SEAL[\r\n]/);
  if (at < 1 || at > 6) return undefined;
  if (text.includes("S\0")) return "it was rewritten as UTF-16";
  if (text.startsWith("\xef\xbb\xbf")) return "a byte-order mark was put in front of it";
  if (!text.startsWith("\x89S")) return "it was converted to another text encoding";
  return text.startsWith("\r\n", 5) ? undefined : "its line ends were converted";
}

/** Checks the first bytes of a stream, however few, and says what they are if not sealkit's. */
export function checkMagic(start: Uint8Array): void {
  if (MAGIC.every((byte, i) => i >= start.length || start[i] === byte)) return;
  const text = String.fromCharCode(...start.subarray(0, 24));
  const damage = textDamage(text);
  throw new SealkitError(
    "MALFORMED",
    damage
      ? `this sealed stream was damaged by being handled as text: ${damage}`
      : /^(age-encryption\.org|-----BEGIN AGE)/.test(text)
      ? "this is an age file, not a sealed stream; sealkit/age opens it"
      : "this is not a sealed stream: it does not start with sealkit's magic bytes",
  );
}
