// Asking for a passphrase on the terminal, which works while the standard streams carry data.
import { utf8 } from "../../internal/bytes.ts";
import { ioError, RefusalError, UsageError } from "../errors.ts";
import { host, type Keyboard } from "./host.ts";
import { escapeText } from "./messages.ts";

const [CTRL_C, CTRL_D, BACKSPACE, TAB, LF, CR, CTRL_U, CTRL_W, ESCAPE, SPACE, DELETE] = [
  ...[0x03, 0x04, 0x08, 0x09, 0x0a, 0x0d, 0x15, 0x17, 0x1b, 0x20, 0x7f],
];

/** Reads a line with the usual editing keys. Ctrl-C gives `undefined`. */
function readLine(keyboard: Keyboard): Uint8Array | undefined {
  const buffer = new Uint8Array(1);
  const next = (): number => {
    if (keyboard.read(buffer) > 0) return buffer[0];
    throw new RefusalError("the terminal closed before the passphrase was complete");
  };
  const line: number[] = [];
  for (let byte = next(); byte !== CR && byte !== LF && byte !== CTRL_D; byte = next()) {
    if (byte === CTRL_C) return undefined;
    if (byte === DELETE || byte === BACKSPACE) {
      // A character's continuation bytes go, and then its first byte.
      while (((line.pop() ?? 0) & 0xc0) === 0x80);
    } else if (byte === CTRL_U) {
      line.length = 0;
    } else if (byte === CTRL_W) {
      while (line.at(-1) === SPACE) line.pop();
      line.length = line.lastIndexOf(SPACE) + 1;
    } else if (byte === ESCAPE) {
      // Arrow keys and paste brackets must not become an unseen part of the passphrase.
      if ("[O".includes(String.fromCharCode(next()))) { while (next() < 0x40); }
    } else if (byte >= SPACE || byte === TAB) {
      line.push(byte);
    }
  }
  return Uint8Array.from(line);
}

function openKeyboard(): Keyboard {
  try {
    return host.keyboard();
  } catch (error) {
    throw new UsageError(
      ioError("ask for a passphrase on the terminal", error).message,
      ["Give the passphrase in a file or an environment variable instead."],
    );
  }
}

function ask(keyboard: Keyboard, label: string): string | undefined {
  keyboard.write(utf8(`${escapeText(label)}: `));
  const line = readLine(keyboard);
  keyboard.write(utf8("\r\n"));
  try {
    return line && new TextDecoder("utf-8", { fatal: true }).decode(line);
  } catch {
    throw new RefusalError("the terminal did not send the passphrase as UTF-8");
  }
}

/**
 * Shows "LABEL: " and reads a passphrase without echo. With `confirm` it asks twice. An empty
 * passphrase is refused.
 */
// deno-lint-ignore require-await
export async function promptPassphrase(
  label: string,
  { confirm = false }: { confirm?: boolean } = {},
): Promise<string> {
  const keyboard = openKeyboard();
  let first: string | undefined;
  let second: string | undefined;
  try {
    first = ask(keyboard, label);
    second = confirm && first ? ask(keyboard, `${label}, again`) : first;
  } finally {
    keyboard.close();
  }
  if (first === undefined || second === undefined) return host.die("SIGINT");
  if (first === "") throw new RefusalError("the passphrase is empty");
  if (first !== second) throw new RefusalError("the two passphrases differ");
  return first;
}
