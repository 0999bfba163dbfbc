// The formats that the command reads, told apart by their first bytes.
import type { SealkitError } from "../../internal/errors.ts";
import type { Seekable } from "../../stream/engine/chunk_reader.ts";
import { checkMagic } from "../../stream/sealed/magic.ts";
import type { Identity } from "../../stream/slots/recipient.ts";
import type { ByteSource } from "../../stream/sources/source.ts";
import type { BlockReader } from "../../file/blocks.ts";
import { RefusalError, UsageError } from "../errors.ts";
import type { OpeningFlags } from "./keys.ts";
import type { Transform } from "../../file/pump.ts";

export type OpeningKeys = readonly (Uint8Array | Identity)[];

/** What each format's module exports. */
export interface Format {
  open(keys: OpeningKeys, flags: OpeningFlags): Transform;
  openRanges(
    keys: OpeningKeys,
    source: ByteSource,
    flags: OpeningFlags,
  ): Promise<Seekable<unknown>>;
  /** The header, as `inspect --json` prints it. */
  describe(stream: ReadableStream<Uint8Array>): Promise<Record<string, unknown>>;
}

/** Enough to recognise either format, and less than any file of either. */
const HEAD = 64;
/** age allows this much white space before its armor. */
const MAX_SPACE = 1024;

/** Armor is text, so it loses nothing by another encoding. */
function damagedAsText(message: string, armored: boolean = false): RefusalError {
  return new RefusalError(message, [
    "Some shells, such as Windows PowerShell, do this to what passes through > or |.",
    armored
      ? "Save it as ASCII, or as UTF-8 without a byte-order mark, and it opens. -o FILE avoids this."
      : "Seal the original again and let sealkit write the file, with -o FILE.",
  ]);
}

/** Looks at the start of the input, and refuses what is in neither format. */
export async function detectFormat(blocks: BlockReader): Promise<"sealkit" | "age"> {
  let head = await blocks.peek(HEAD);
  if (head[0] <= 0x20) head = await blocks.peek(MAX_SPACE + HEAD);
  const { name } = blocks.input;
  if (head.length === 0) {
    throw new RefusalError(`${name} is empty, and a sealed file never is`);
  }
  const text = String.fromCharCode(...head.subarray(0, MAX_SPACE + HEAD));
  const age = /^(age-encryption\.org\/|\s*-----BEGIN AGE ENCRYPTED FILE)/;
  let damage: string | undefined;
  if (/^age-encryption\.org\/v1\r/.test(text)) {
    damage = "its line ends were converted";
  } else if (age.test(text)) return "age";
  else if (age.test(text.replace(/^\xef\xbb\xbf/, ""))) {
    damage = "it got a byte-order mark";
  } else if (age.test(text.replace(/^\xff\xfe|^\xfe\xff|\0/g, ""))) {
    damage = "it became UTF-16";
  }
  if (damage) {
    throw damagedAsText(
      `this age file was damaged by being handled as text: ${damage}`,
      text.replaceAll("\0", "").includes("-----BEGIN AGE"),
    );
  }
  try {
    checkMagic(head);
  } catch (error) {
    const { message } = error as SealkitError;
    if (message.includes("handled as text")) throw damagedAsText(message);
    throw new RefusalError(`${name} is not a sealed file or an age file`);
  }
  return "sealkit";
}

/** Loads the code for the input's format, and refuses a context where it has none. */
export async function loadFormat(blocks: BlockReader, context?: string): Promise<Format> {
  if (await detectFormat(blocks) === "sealkit") {
    return await import("./format_sealkit.ts");
  }
  if (context === undefined) return await import("./format_age.ts");
  throw new UsageError(`${blocks.input.name} is an age file, which cannot have a --context`);
}
