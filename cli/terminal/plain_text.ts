// What a file holds must not steer the terminal that shows it.
import { utf8 } from "../../internal/bytes.ts";
import type { Write } from "../../stream/engine/pump.ts";
import { UsageError } from "../errors.ts";

/** Any control character but a tab or a line end. A CR alone would hide the line before it. */
const CONTROL = /[^\P{Cc}\t\n\r]|\r(?!\n)/u;

/** Passes on UTF-8 text without control codes, and refuses anything else. Call `end` last. */
export function plainText(write: Write): { write: Write; end(): void } {
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  let held = "";
  function refuse(what: string): never {
    throw new UsageError(`the plaintext has ${what}, which is not written to a terminal`, [
      "-o FILE saves it, and -o - shows it all the same.",
    ]);
  }
  function check(piece?: Uint8Array): string {
    let text: string;
    try {
      text = held + decoder.decode(piece, { stream: piece !== undefined });
    } catch {
      refuse("binary data");
    }
    held = piece && text.endsWith("\r") ? "\r" : "";
    text = text.slice(0, text.length - held.length);
    return CONTROL.test(text) ? refuse("control codes") : text;
  }
  return {
    write: async (pieces) => await write([utf8(pieces.map(check).join(""))]),
    end: () => void check(),
  };
}
