// The header of an age v1 file (c2sp.org/age), and the payload nonce that follows it:
//
//   age-encryption.org/v1 LF
//   -> TYPE ARGUMENT... LF, then a base64 body in 64 columns that ends in a shorter line  (repeated)
//   --- MAC LF
//   16 bytes of nonce
import { base64nopad } from "@scure/base";
import { type Bytes, concatBytes, joinBytes, utf8 } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";

/** What every version's first line starts with. */
export const INTRO = "age-encryption.org/";
export const NONCE_LENGTH = 16;
/** The longest header, which has room for {@linkcode MAX_STANZAS} post-quantum recipients. */
export const MAX_HEADER_LENGTH = 2 ** 21;
export const MAX_STANZAS = 1024;

const VERSION_LINE = "age-encryption.org/v1";
const COLUMNS = 64;
const LF = 0x0a;

/** A part of an age header that holds the file key for one recipient. */
export interface AgeStanza {
  /** The recipient type, such as `X25519`, `mlkem768x25519` or `scrypt`. */
  readonly type: string;
  /** The arguments after the type, in printable ASCII. For `scrypt`, the salt and the work factor. */
  readonly args: readonly string[];
  /** The wrapped file key. */
  readonly body: Uint8Array<ArrayBuffer>;
}

/** What the header of an age file says. */
export interface AgeHeader {
  /** The version of the format. */
  readonly version: number;
  /** Whether the file is in ASCII armor. */
  readonly armored: boolean;
  /** One stanza for each recipient. Some writers add a random one that is nobody's. */
  readonly stanzas: readonly AgeStanza[];
  /** Bytes before the first chunk, not counting armor: the header and the 16-byte nonce. */
  readonly headerLength: number;
}

/** Everything before the first chunk. Nothing in it is verified yet. */
export interface ParsedHeader {
  readonly stanzas: readonly AgeStanza[];
  /** The bytes that the MAC covers. */
  readonly signed: Bytes;
  readonly mac: Bytes;
  readonly nonce: Bytes;
  /** The offset of the first chunk. */
  readonly length: number;
}

/** The public face of a header. */
export function describeHeader({ stanzas, length }: ParsedHeader, armored: boolean): AgeHeader {
  return { version: 1, armored, stanzas, headerLength: length };
}

/** The error for a header that breaks the format. */
export function malformedHeader(reason: string): SealkitError {
  return new SealkitError("MALFORMED", `the age header is malformed: ${reason}`);
}

/** Decodes age's base64: canonical and unpadded, of `length` bytes if that is given. */
export function decodeField(text: string, what: string, length?: number): Bytes {
  let bytes: Bytes;
  try {
    bytes = base64nopad.decode(text) as Bytes;
  } catch {
    throw malformedHeader(`${what} is not canonical base64 without padding`);
  }
  if (length === undefined || bytes.length === length) return bytes;
  throw malformedHeader(`${what} has ${bytes.length} bytes, not ${length}`);
}

/** Encodes age's base64. */
export function encodeField(bytes: Uint8Array): string {
  return base64nopad.encode(bytes);
}

/** The header up to and including `---`, which is what the MAC covers. */
export function encodeSigned(stanzas: readonly AgeStanza[]): Bytes {
  const lines = [VERSION_LINE];
  for (const { type, args, body } of stanzas) {
    lines.push(["->", type, ...args].join(" "));
    const text = encodeField(body);
    for (let i = 0; i <= text.length; i += COLUMNS) lines.push(text.slice(i, i + COLUMNS));
  }
  return utf8(`${lines.join("\n")}\n---`);
}

/** Everything before the first chunk. */
export function encodeHeader(signed: Uint8Array, mac: Uint8Array, nonce: Uint8Array): Bytes {
  return concatBytes(signed, utf8(` ${encodeField(mac)}\n`), nonce);
}

/** Parses a header that arrives in pieces, and refuses each line as soon as it is complete. */
export class HeaderParser {
  /** The result, once the nonce is complete. */
  header: ParsedHeader | undefined;
  #buffer: Bytes = new Uint8Array(512);
  #length: number = 0;
  #lineStart: number = 0;
  #stanzas: AgeStanza[] = [];
  /** The stanza whose body is being read. */
  #open: { words: string[]; lines: Bytes[] } | undefined;
  #end: { signedLength: number; mac: Bytes } | undefined;

  /** Takes the bytes of `input` that belong to the header, and returns how many those were. */
  push(input: Uint8Array): number {
    let taken = 0;
    while (!this.#end && taken < input.length) {
      const room = input.subarray(taken, taken + MAX_HEADER_LENGTH - this.#length);
      if (room.length === 0) {
        throw new SealkitError(
          "LIMIT_EXCEEDED",
          `the age header is longer than ${MAX_HEADER_LENGTH} bytes`,
        );
      }
      const end = room.indexOf(LF);
      taken += this.#append(end < 0 ? room : room.subarray(0, end + 1));
      if (end < 0) continue;
      const line = this.#buffer.subarray(this.#lineStart, this.#length - 1);
      this.#takeLine(new TextDecoder("utf-8", { ignoreBOM: true }).decode(line));
      this.#lineStart = this.#length;
    }
    if (!this.#end) return taken;
    const length = this.#lineStart + NONCE_LENGTH;
    taken += this.#append(input.subarray(taken, taken + length - this.#length));
    if (this.#length === length) {
      this.header = {
        stanzas: this.#stanzas,
        signed: this.#buffer.subarray(0, this.#end.signedLength),
        mac: this.#end.mac,
        nonce: this.#buffer.slice(this.#lineStart, length),
        length,
      };
    }
    return taken;
  }

  /** The error for input that ends before the header does. */
  truncated(): SealkitError {
    const where = this.#end ? "the nonce after its header" : "its header";
    return new SealkitError("TRUNCATED", `the age file ends inside ${where}`);
  }

  #append(bytes: Uint8Array): number {
    const length = this.#length + bytes.length;
    if (length > this.#buffer.length) {
      const grown = new Uint8Array(2 * length);
      grown.set(this.#buffer);
      this.#buffer = grown;
    }
    this.#buffer.set(bytes, this.#length);
    this.#length = length;
    return bytes.length;
  }

  #takeLine(line: string): void {
    if (this.#lineStart === 0) {
      checkVersion(line);
    } else if (this.#open) {
      if (line.startsWith("-")) throw malformedHeader("a stanza does not end in a short line");
      if (line.length > COLUMNS) throw malformedHeader("a stanza's body is wider than 64 columns");
      this.#open.lines.push(decodeField(line, "a stanza's body"));
      if (line.length === COLUMNS) return;
      const [type, ...args] = this.#open.words;
      this.#stanzas.push({ type, args, body: joinBytes(this.#open.lines) });
      this.#open = undefined;
    } else if (line.startsWith("-> ")) {
      if (this.#stanzas.length === MAX_STANZAS) {
        throw new SealkitError(
          "LIMIT_EXCEEDED",
          `the age header has more than ${MAX_STANZAS} stanzas`,
        );
      }
      const words = line.slice(3).split(" ");
      if (!words.every((word) => /^[!-~]+$/.test(word))) {
        throw malformedHeader("a stanza's argument is empty or not printable ASCII");
      }
      this.#open = { words, lines: [] };
    } else if (line.startsWith("--- ")) {
      if (this.#stanzas.length === 0) throw malformedHeader("it has no stanza");
      if (this.#stanzas.length > 1 && this.#stanzas.some(({ type }) => type === "scrypt")) {
        throw malformedHeader("an scrypt stanza must be the only one");
      }
      const mac = decodeField(line.slice(4), "the MAC", 32);
      this.#end = { signedLength: this.#lineStart + 3, mac };
    } else {
      throw malformedHeader("a line is neither a stanza nor the MAC");
    }
  }
}

function checkVersion(line: string): void {
  if (line === VERSION_LINE) return;
  if (line.startsWith(`${VERSION_LINE}\r`)) {
    throw new SealkitError(
      "MALFORMED",
      "this age file was damaged by being handled as text: its line ends were converted",
    );
  }
  const version = line.slice(INTRO.length);
  if (!line.startsWith(INTRO) || !/^[!-~]+$/.test(version)) {
    throw malformedHeader(`the first line is not ${VERSION_LINE}`);
  }
  throw new SealkitError(
    "UNSUPPORTED",
    `the file has age version ${JSON.stringify(version.slice(0, 20))}; only v1 can be read`,
  );
}
