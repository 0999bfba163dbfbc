// sealkit open
import { BlockReader } from "../../file/blocks.ts";
import { parseFlags } from "../flags.ts";
import { loadFormat } from "./formats.ts";
import { host } from "../terminal/host.ts";
import { openInput, remainingSize } from "./input.ts";
import {
  checkOpeningFlags,
  checkStdinOnce,
  loadIdentities,
  OPENING_FLAGS,
  OPENING_KEYS_HELP,
} from "./keys.ts";
import { checkOutput, isStdout, withOutput, type Write } from "./output.ts";
import { withProgress } from "../terminal/progress.ts";
import { drain, pump } from "../../file/pump.ts";
import { fileSource, parseRange, resolveRange } from "./range.ts";
import { print } from "../terminal/messages.ts";

const HELP = `Usage: sealkit open KEYS [OPTIONS] [IN]

Decrypts IN, or standard input: a sealed file or an age file.

${OPENING_KEYS_HELP}

OPTIONS:
  -o, --output FILE         gets mode 0600; standard output by default
  -f, --force               replace the output if it exists
  --context TEXT            the context that it was sealed with
  --range FIRST-LAST        only these bytes, counted from 0, both included;
                            FIRST- runs to the end, and -N is the last N bytes

An output file appears only if all is well. Standard output gets each chunk as soon as it is
verified, so there the exit status tells whether the data is complete.
`;

const FLAGS = {
  ...OPENING_FLAGS,
  output: "value",
  force: "switch",
  range: "value",
} as const;

export async function run(args: string[]): Promise<void> {
  const { flags, path, help } = parseFlags("open", args, FLAGS);
  if (help) return await print(HELP);
  const range = flags.range === undefined ? undefined : parseRange(flags.range);
  checkOpeningFlags(flags);
  checkStdinOnce(path, flags);

  const input = openInput(path);
  const output = { force: flags.force, secret: true };
  checkOutput(flags.output, output);
  const size = remainingSize(input);
  const source = range && fileSource(input, size);
  const blocks = new BlockReader(input);
  const format = await loadFormat(blocks, flags.context);
  const keys = await loadIdentities(flags);

  let total = size;
  let copy = (write: Write, advance: (bytes: number) => void): Promise<void> =>
    pump(blocks, format.open(keys, flags), write, advance);
  if (range && source) {
    const file = await format.openRanges(keys, source, flags);
    const { start, end } = resolveRange(range, file.size);
    total = end - start;
    copy = (write, advance) =>
      drain(file.stream({ start, end }), (pieces) => {
        pieces.forEach((piece) => advance(piece.length));
        return write(pieces);
      });
  }
  // A bar would be drawn into the middle of the plaintext.
  const onScreen = isStdout(flags.output) && host.stdout.isTerminal();
  await withOutput(
    flags.output,
    output,
    (write) => onScreen ? copy(write, () => {}) : withProgress(total, (step) => copy(write, step)),
  );
}
