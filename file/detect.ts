// The two formats, told apart by their first bytes.
import { SealkitError } from "../internal/errors.ts";
import { checkMagic } from "../stream/sealed/magic.ts";
import type { Input } from "./input.ts";

/** The sealed format, or age's. */
export type FileFormat = "sealkit" | "age";

/** Enough to recognise either format, and less than any file of either. */
const HEAD = 64;
/** The same after the white space that age allows before its armor. */
export const LONG_HEAD = 1024 + HEAD;

const AGE = /^(age-encryption\.org\/|\s*-----BEGIN AGE ENCRYPTED FILE)/;

/** What a copy in text mode did to an age file that starts with `text`, if that is what happened. */
function ageDamage(text: string): string | undefined {
  if (/^age-encryption\.org\/v1\r/.test(text)) return "its line ends were converted";
  if (AGE.test(text)) return undefined;
  if (AGE.test(text.replace(/^\xef\xbb\xbf/, ""))) return "it got a byte-order mark";
  return AGE.test(text.replace(/^\xff\xfe|^\xfe\xff|\0/g, "")) ? "it became UTF-16" : undefined;
}

/** The format of the file called `name`, which starts with `head`. Any other file is refused. */
export function formatOf(head: Uint8Array, name: string): FileFormat {
  if (head.length === 0) {
    throw new SealkitError("TRUNCATED", `${name} is empty, and a sealed file never is`);
  }
  const text = String.fromCharCode(...head.subarray(0, LONG_HEAD));
  const damage = ageDamage(text);
  if (damage) {
    const kind = text.replaceAll("\0", "").includes("-----BEGIN AGE") ? "armored age" : "age";
    throw new SealkitError(
      "MALFORMED",
      `this ${kind} file was damaged by being handled as text: ${damage}`,
    );
  }
  if (AGE.test(text)) return "age";
  try {
    checkMagic(head);
    return "sealkit";
  } catch (error) {
    if ((error as Error).message.includes("handled as text")) throw error;
    throw new SealkitError("MALFORMED", `${name} is not a sealed file or an age file`);
  }
}

/** {@linkcode formatOf} for an input that has not been read yet. */
export async function detectFormat(input: Input): Promise<FileFormat> {
  const head = await input.peek(HEAD);
  return formatOf(head[0] <= 0x20 ? await input.peek(LONG_HEAD) : head, input.origin.name);
}
