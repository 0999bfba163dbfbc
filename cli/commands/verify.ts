// sealkit verify
import { BlockReader } from "../../file/blocks.ts";
import { parseFlags } from "../flags.ts";
import { loadFormat } from "./formats.ts";
import { openInput, remainingSize } from "./input.ts";
import {
  checkOpeningFlags,
  checkStdinOnce,
  loadIdentities,
  OPENING_FLAGS,
  OPENING_KEYS_HELP,
} from "./keys.ts";
import { withProgress } from "../terminal/progress.ts";
import { pump } from "../../file/pump.ts";
import { escapeText, print } from "../terminal/messages.ts";

const HELP = `Usage: sealkit verify KEYS [--context TEXT] [IN]

Checks that all of IN, or of standard input, opens. No plaintext is written.

${OPENING_KEYS_HELP}

OPTIONS:
  --context TEXT            the context that it was sealed with
`;

export async function run(args: string[]): Promise<void> {
  const { flags, path, help } = parseFlags("verify", args, OPENING_FLAGS);
  if (help) return await print(HELP);
  checkOpeningFlags(flags);
  checkStdinOnce(path, flags);

  const input = openInput(path);
  const size = remainingSize(input);
  const blocks = new BlockReader(input);
  const format = await loadFormat(blocks, flags.context);
  const opener = format.open(await loadIdentities(flags), flags);
  let opened = 0;
  const count = (pieces: readonly Uint8Array[]): Promise<void> => {
    for (const piece of pieces) opened += piece.length;
    return Promise.resolve();
  };
  await withProgress(size, (advance) => pump(blocks, opener, count, advance));
  await print(`${escapeText(input.name)}: OK, ${opened} bytes\n`);
}
