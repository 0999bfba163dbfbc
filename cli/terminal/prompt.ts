// Asking for a passphrase on the terminal, which works while the standard streams carry data.
import { utf8 } from "../../internal/bytes.ts";
import { reasonOf, RefusalError, UsageError } from "../errors.ts";
import { host } from "./host.ts";
import type { Keyboard } from "./host_types.ts";
import { escapeText } from "./messages.ts";
import { interrupt, withSignals } from "./signals.ts";

const [CTRL_C, CTRL_D, BACKSPACE, TAB, LF, CR, CTRL_U, CTRL_W, ESCAPE, SPACE, DELETE] = [
  ...[0x03, 0x04, 0x08, 0x09, 0x0a, 0x0d, 0x15, 0x17, 0x1b, 0x20, 0x7f],
];

/** What has been typed ahead of the line that is being read. */
const typed: number[] = [];
/** Settles once the prompts before the next one are answered. */
let turn: Promise<unknown> = Promise.resolve();
let prompting = false;

/** Whether a prompt is on the screen, which nothing may draw over. */
export function isPrompting(): boolean {
  return prompting;
}

/** Reads a line with the usual editing keys. Ctrl-C gives `undefined`. */
async function readLine(keyboard: Keyboard): Promise<Uint8Array | undefined> {
  const next = async (): Promise<number> => {
    if (typed.length > 0 || typed.push(...await keyboard.read()) > 0) return typed.shift()!;
    throw new RefusalError("the terminal closed before the passphrase was complete");
  };
  const line: number[] = [];
  for (let byte; ![CR, LF, CTRL_D].includes(byte = await next());) {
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
      if ("[O".includes(String.fromCharCode(await next()))) { while (await next() < 0x40); }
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
      `cannot ask for a passphrase on the terminal: ${reasonOf(error)}`,
      ["Give the passphrase in a file or an environment variable instead."],
    );
  }
}

async function ask(keyboard: Keyboard, label: string): Promise<string | undefined> {
  keyboard.write(utf8(`${escapeText(label)}: `));
  const line = await readLine(keyboard);
  keyboard.write(utf8("\r\n"));
  try {
    return line && new TextDecoder("utf-8", { fatal: true }).decode(line);
  } catch {
    throw new RefusalError("the terminal did not send the passphrase as UTF-8");
  }
}

/** Whether a passphrase can be asked for. */
export function hasTerminal(): boolean {
  try {
    return host.keyboard().close() ?? true;
  } catch {
    return false;
  }
}

async function prompt(label: string, confirm: boolean, signal: AbortSignal): Promise<string> {
  const keyboard = openKeyboard();
  const restore = (): void => {
    if (prompting) keyboard.close();
    prompting = false;
  };
  prompting = true;
  signal.addEventListener("abort", restore);
  let first: string | undefined;
  let second: string | undefined;
  try {
    first = await ask(keyboard, label);
    second = confirm && first ? await ask(keyboard, `${label}, again`) : first;
  } finally {
    restore();
  }
  if (first === undefined || second === undefined) return await interrupt("SIGINT");
  if (first === "") throw new RefusalError("the passphrase is empty");
  if (first !== second) throw new RefusalError("the two passphrases differ");
  return first;
}

/**
 * Shows "LABEL: " and reads a passphrase without echo. With `confirm` it asks twice. An empty
 * passphrase is refused.
 */
export function promptPassphrase(
  label: string,
  { confirm = false }: { confirm?: boolean } = {},
): Promise<string> {
  const answer = turn.then(() => withSignals((signal) => prompt(label, confirm, signal)));
  turn = answer.catch(() => {});
  return answer;
}
