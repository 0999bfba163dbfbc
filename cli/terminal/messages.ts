// Text for people.
import { awaiting } from "../../file/failures.ts";
import { utf8 } from "../../internal/bytes.ts";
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
  return awaiting("write standard output", host.stdout.write([utf8(text)]));
}

/** Writes text to standard error. A failure there has nowhere to be reported, and is dropped. */
export function warn(text: string): void {
  try {
    host.writeStderr(utf8(text));
  } catch {
    // The exit status still tells the outcome.
  }
}

/** Says one line on standard error, in place of a progress bar if one is drawn. */
export function notice(message: string): void {
  warn(`${host.columns() === undefined ? "" : "\r\x1b[K"}sealkit: ${escapeText(message)}\n`);
}

/** JSON that cannot steer a terminal: JSON.stringify leaves DEL, C1 and direction marks as they are. */
export function safeJson(value: unknown, indent?: number): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, undefined, indent).replace(/[\x7f-\uffff]/g, escape)}\n`;
}
