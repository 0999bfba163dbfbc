// The way in for every reader of age files: tells binary from armor, and parses the header.
import { type Bytes, concatBytes, EMPTY } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { type MaybePromise, then } from "../../internal/promises.ts";
import type { Stage } from "../engine/chunk_engine.ts";
import { ArmorDecoder } from "./armor.ts";
import { HeaderParser, INTRO, type ParsedHeader } from "./header.ts";

/** Enough to name what a file is, and less than the shortest age file. */
const SNIFF_LENGTH = 64;
/** Armor is decoded in slices of this size, however much of it is written at once. */
const SLICE = 2 ** 18;

/** Says why a file that starts with `text` is neither binary age nor armor. */
function diagnose(text: string): string {
  if (text.startsWith("\x89SEAL\r\n\x1a")) {
    return "this is a sealed stream, not an age file; sealkit/stream opens it";
  }
  const at = text.replaceAll("\0", "").search(/age-encryption\.org|-----BEGIN AGE/);
  if (at >= 0 && text.includes("\0")) {
    return "this age file was damaged by being handled as text: it was rewritten as UTF-16";
  }
  if (at === 3 && text.startsWith("\xef\xbb\xbf")) {
    return "this age file was damaged by being handled as text: a byte-order mark was put in " +
      "front of it";
  }
  if (/^(\s|\xc2\xa0|>)+-----BEGIN AGE/.test(text)) {
    return "the ASCII armor is quoted, or indented with no-break spaces; mend the file by piping " +
      "it through LC_ALL=C sed 's/^[^-A-Za-z0-9+/=]*//'";
  }
  if (text.includes("-----BEGIN AGE")) return "there is text before the ASCII armor";
  return `this is not an age file: it starts with neither ${INTRO} nor a BEGIN AGE line`;
}

/** Whether a file that starts with `start` is armored. One that is not age's at all is refused. */
function isArmored(start: Uint8Array): boolean {
  if (start.length === 0) {
    throw new SealkitError("TRUNCATED", "the input is empty, and an age file never is");
  }
  const text = String.fromCharCode(...start);
  if (INTRO.startsWith(text.slice(0, INTRO.length))) return false;
  if (/^[ \t-\r]*(-----|-*$)/.test(text)) return true;
  throw new SealkitError("MALFORMED", diagnose(text));
}

/** A stage that decodes armor for `inner`. */
function dearmor(inner: Stage): Stage {
  const decoder = new ArmorDecoder();
  return {
    async write(bytes): Promise<void> {
      for (let offset = 0, end = bytes.length; offset < end; offset += SLICE) {
        try {
          decoder.decode(bytes.subarray(offset, offset + SLICE));
        } finally {
          // The lines before any damage count, however the input was split.
          await inner.write(decoder.decoded);
        }
      }
    },
    end(): MaybePromise<void> {
      decoder.finish();
      return inner.end();
    },
  };
}

function parseHeader(begin: (header: ParsedHeader) => MaybePromise<Stage>): Stage {
  const parser = new HeaderParser();
  let body: Stage | undefined;
  return {
    write(bytes): MaybePromise<void> {
      if (body) return body.write(bytes);
      const rest = bytes.subarray(parser.push(bytes));
      if (parser.header) return then(begin(parser.header), (stage) => (body = stage).write(rest));
    },
    end(): MaybePromise<void> {
      if (body) return body.end();
      throw parser.truncated();
    },
  };
}

/** A stage that reads an age header, then passes the chunks to the stage that `begin` makes of it. */
export function afterAgeHeader(
  begin: (header: ParsedHeader, armored: boolean) => MaybePromise<Stage>,
): Stage {
  let start: Bytes = EMPTY;
  let next: Stage | undefined;
  const choose = (): MaybePromise<Stage> => {
    const armored = isArmored(start);
    const binary = parseHeader((header) => begin(header, armored));
    const stage = next = armored ? dearmor(binary) : binary;
    return then(stage.write(start), () => stage);
  };
  return {
    write(bytes): MaybePromise<void> {
      if (next) return next.write(bytes);
      const missing = SNIFF_LENGTH - start.length;
      start = concatBytes(start, bytes.subarray(0, missing));
      if (start.length < SNIFF_LENGTH) return;
      return then(choose(), (stage) => stage.write(bytes.subarray(missing)));
    },
    end: () => then(next ?? choose(), (stage) => stage.end()),
  };
}
