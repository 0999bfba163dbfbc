// age's ASCII armor: strict PEM (RFC 7468, section 3) with the label AGE ENCRYPTED FILE. Both
// directions keep at most one line between calls. The base64 loops are written out because a
// general codec would need a string, and a second pass for the line ends.
import { type Bytes, concatBytes, EMPTY, utf8, viewOf } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { base64 } from "@scure/base";

const ARMOR_BEGIN = "-----BEGIN AGE ENCRYPTED FILE-----";
const ARMOR_END = "-----END AGE ENCRYPTED FILE-----";
const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const LINE_BYTES = 48;
const COLUMNS = 64;
const LF = 0x0a;
const CR = 0x0d;

/** The most white space allowed before the armor, and again after it; age's own limit. */
const MAX_WHITE_SPACE = 1024;

/** What pasting does to a line. age's specification has it refused, so the error gives the fix. */
const PASTING_FAULTS: readonly [sign: RegExp, cause: string, fix: string][] = [
  [/\r./s, "it ends in a lone carriage return", "tr -s '\\r' '\\n'"],
  [/^[ \t]/, "it is indented", "sed 's/^[[:blank:]]*//'"],
  [/[ \t]\r?$/, "it has trailing white space", "sed 's/[[:space:]]*$//'"],
  [/^\r?$/, "it is empty", "tr -s '\\r\\n' '\\n'"],
];

/** Whether `byte` is ASCII white space. */
function isSpace(byte: number): boolean {
  return byte === 0x20 || (byte >= 0x09 && byte <= CR);
}

/** The length of the armor for `size` bytes. */
export function armoredSize(size: number): number {
  const body = Math.ceil(size / 3) * 4 + Math.ceil(size / LINE_BYTES);
  return ARMOR_BEGIN.length + body + ARMOR_END.length + 2;
}

let pairs: Uint16Array | undefined;
let values: Int16Array | undefined;

/** The two characters for every 12 bits, the first in the high byte. */
function pairTable(): Uint16Array {
  return pairs ??= Uint16Array.from(
    { length: 4096 },
    (_, bits) => ALPHABET.charCodeAt(bits >> 6) << 8 | ALPHABET.charCodeAt(bits & 63),
  );
}

/** The reverse of {@linkcode pairTable}, with -1 for anything that is not base64. */
function valueTable(): Int16Array {
  if (values) return values;
  const table = new Int16Array(65536).fill(-1);
  pairTable().forEach((pair, bits) => table[pair] = bits);
  return values = table;
}

/** Encodes `lines` full lines from the start of `input` into `output` at `to`. */
function encodeLines(input: Uint8Array, lines: number, output: Uint8Array, to: number): void {
  const table = pairTable();
  const source = viewOf(input);
  const target = viewOf(output);
  for (let from = 0, line = 0; line < lines; line++) {
    for (const end = from + LINE_BYTES; from < end; from += 12, to += 16) {
      const a = source.getInt32(from);
      const b = source.getInt32(from + 4);
      const c = source.getInt32(from + 8);
      target.setInt32(to, table[a >>> 20] << 16 | table[a >>> 8 & 4095]);
      target.setInt32(to + 4, table[(a << 4 | b >>> 28) & 4095] << 16 | table[b >>> 16 & 4095]);
      target.setInt32(to + 8, table[b >>> 4 & 4095] << 16 | table[(b << 8 | c >>> 24) & 4095]);
      target.setInt32(to + 12, table[c >>> 12 & 4095] << 16 | table[c & 4095]);
    }
    output[to++] = LF;
  }
}

/** Decodes 64 characters into 48 bytes, and returns whether all of them were base64. */
function decodeLine(
  table: Int16Array,
  source: DataView,
  from: number,
  target: DataView,
  to: number,
): boolean {
  let seen = 0;
  for (const end = from + COLUMNS; from < end; from += 16, to += 12) {
    const w = source.getInt32(from);
    const x = source.getInt32(from + 4);
    const y = source.getInt32(from + 8);
    const z = source.getInt32(from + 12);
    // A -1 from the table makes its group negative.
    const a = table[w >>> 16] << 12 | table[w & 65535];
    const b = table[x >>> 16] << 12 | table[x & 65535];
    const c = table[y >>> 16] << 12 | table[y & 65535];
    const d = table[z >>> 16] << 12 | table[z & 65535];
    seen |= a | b | c | d;
    target.setInt32(to, a << 8 | b >>> 16);
    target.setInt32(to + 4, b << 16 | c >>> 8);
    target.setInt32(to + 8, c << 24 | d);
  }
  return seen >= 0;
}

/** Turns bytes into armor, piece by piece. */
export class ArmorEncoder {
  #prefix: Bytes = utf8(`${ARMOR_BEGIN}\n`);
  /** Less than a line. */
  #rest: Bytes = EMPTY;

  /** The armor for the lines that `input` completes, possibly none. */
  encode(input: Uint8Array): Bytes {
    const lines = Math.floor((this.#rest.length + input.length) / LINE_BYTES);
    const prefix = this.#prefix;
    const output = new Uint8Array(prefix.length + lines * (COLUMNS + 1));
    output.set(prefix);
    this.#prefix = EMPTY;
    if (lines === 0) {
      this.#rest = concatBytes(this.#rest, input);
      return output;
    }
    const missing = LINE_BYTES - this.#rest.length;
    encodeLines(concatBytes(this.#rest, input.subarray(0, missing)), 1, output, prefix.length);
    encodeLines(input.subarray(missing), lines - 1, output, prefix.length + COLUMNS + 1);
    this.#rest = new Uint8Array(input.subarray(missing + (lines - 1) * LINE_BYTES));
    return output;
  }

  /** The last, short line and the END line. */
  finish(): Bytes {
    const last = this.#rest.length > 0 ? `${base64.encode(this.#rest)}\n` : "";
    return concatBytes(this.#prefix, utf8(`${last}${ARMOR_END}\n`));
  }
}

/**
 * Turns armor into bytes, piece by piece. Only the canonical form is taken, apart from CRLF line
 * ends and white space around the block.
 */
export class ArmorDecoder {
  #state: "before" | "begin" | "body" | "last" | "after" = "before";
  /** The unfinished line, for all that the fast path in {@linkcode decode} does not take. */
  #line: string = "";
  #lineNumber: number = 1;
  #spaces: number = 0;
  #output: Bytes = EMPTY;
  #length: number = 0;

  /** What the last call decoded, which after a failure is the lines before the damage. */
  get decoded(): Bytes {
    return this.#output.subarray(0, this.#length);
  }

  /** The bytes of the lines that `input` completes. The next call overwrites them. */
  decode(input: Uint8Array): Bytes {
    const most = Math.ceil(input.length / COLUMNS + 1) * LINE_BYTES;
    if (this.#output.length < most) this.#output = new Uint8Array(most);
    const output = this.#output;
    const table = valueTable();
    const source = viewOf(input);
    const target = viewOf(output);
    let to = 0;
    for (let from = 0; from < input.length;) {
      if (this.#state === "body" && this.#line === "") {
        let lines = 0;
        for (; from + COLUMNS + 1 < input.length; lines++, to += LINE_BYTES) {
          const end = from + COLUMNS + (input[from + COLUMNS] === CR ? 1 : 0);
          if (input[end] !== LF || !decodeLine(table, source, from, target, to)) break;
          from = end + 1;
        }
        this.#lineNumber += lines;
        if (from === input.length) break;
      }
      this.#length = to;
      const bytes = this.#take(input[from++]);
      if (bytes) {
        output.set(bytes, to);
        to += bytes.length;
      }
    }
    this.#length = to;
    return this.decoded;
  }

  /** Throws unless the armor is complete. */
  finish(): void {
    if (this.#state === "after") return;
    throw new SealkitError("TRUNCATED", `the ASCII armor ends without the line ${ARMOR_END}`);
  }

  /** Takes one character, and returns the bytes of a line that it completes. */
  #take(byte: number): Uint8Array | undefined {
    if (this.#state === "before" && !isSpace(byte)) {
      this.#state = "begin";
      this.#spaces = 0;
    }
    let bytes: Uint8Array | undefined;
    if (this.#state === "before" || this.#state === "after") {
      if (!isSpace(byte)) throw this.#damaged("there is text after the END line");
      if (++this.#spaces > MAX_WHITE_SPACE) {
        throw new SealkitError(
          "LIMIT_EXCEEDED",
          `more than ${MAX_WHITE_SPACE} bytes of white space ${this.#state} the ASCII armor`,
        );
      }
    } else if (byte === LF) {
      bytes = this.#endLine(this.#line.endsWith("\r") ? this.#line.slice(0, -1) : this.#line);
      this.#line = "";
    } else {
      this.#line += String.fromCharCode(byte);
      if (this.#line.length > COLUMNS + 1) this.#fail(`it is longer than ${COLUMNS} columns`);
      if (this.#state !== "begin" && this.#line === ARMOR_END) this.#state = "after";
    }
    if (byte === LF) this.#lineNumber++;
    return bytes;
  }

  #endLine(line: string): Uint8Array | undefined {
    if (this.#state === "begin") {
      if (line !== ARMOR_BEGIN) this.#fail(`expected ${ARMOR_BEGIN}`);
      this.#state = "body";
      return undefined;
    }
    if (line.startsWith("-") || line === "") this.#fail(`expected base64 or ${ARMOR_END}`);
    if (this.#state === "last") this.#fail("only the END line may follow a short or padded line");
    let bytes: Uint8Array;
    try {
      bytes = base64.decode(line);
    } catch {
      this.#fail("it is not canonical base64");
    }
    if (bytes.length < LINE_BYTES) this.#state = "last";
    return bytes;
  }

  /** Refuses the current line, for what pasting did to it or else for `reason`. */
  #fail(reason: string): never {
    const [, cause, fix] = PASTING_FAULTS.find(([sign]) => sign.test(this.#line)) ?? [];
    throw this.#damaged(fix ? `${cause}; mend the file by piping it through ${fix}` : reason);
  }

  #damaged(reason: string): SealkitError {
    return new SealkitError(
      "MALFORMED",
      `line ${this.#lineNumber} of the ASCII armor is damaged: ${reason}`,
    );
  }
}
