import { SealkitError } from "../internal/errors.ts";
import { decodeText } from "../internal/text.ts";

/** The passphrase in a file: its only line, with every space. */
export function parsePassphrase(bytes: Uint8Array, name: string): string {
  const text = decodeText(bytes, name);
  const line = /^[^\r\n]*/.exec(text)![0];
  if (/\S/.test(text.slice(line.length))) {
    // Tools differ on whether the first line or the whole file counts, and a guess could lock data.
    throw new SealkitError(
      "INVALID_KEY",
      `${name} has more than one line; a passphrase file has one`,
    );
  }
  if (line === "") throw new SealkitError("INVALID_KEY", `the passphrase in ${name} is empty`);
  return line;
}
