// Text for people.
import { utf8 } from "../../internal/bytes.ts";
import { ioError } from "../errors.ts";
import { host } from "./host.ts";

/** Spells out control and invisible characters, so that printed data cannot steer a terminal. */
export function escapeText(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, (character) => {
    const code = character.codePointAt(0)!;
    const digits = code.toString(16);
    return code < 0x100 ? `\\x${digits.padStart(2, "0")}` : `\\u{${digits}}`;
  });
}

/** Writes text to standard output. */
export function print(text: string): Promise<void> {
  return host.stdout.write([utf8(text)]).catch((error) =>
    Promise.reject(ioError("write standard output", error))
  );
}

/** Writes text to standard error. A failure there has nowhere to be reported, and is dropped. */
export function warn(text: string): void {
  try {
    host.writeStderr(utf8(text));
  } catch {
    // The exit status still tells the outcome.
  }
}
