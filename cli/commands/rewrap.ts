// sealkit rewrap
import { rewrap } from "../../stream/sealed/rewrap.ts";
import { BlockReader } from "../../file/blocks.ts";
import { RefusalError } from "../errors.ts";
import { parseFlags } from "../flags.ts";
import { detectFormat } from "./formats.ts";
import { openInput, remainingSize } from "./input.ts";
import {
  checkOpeningFlags,
  checkSealingFlags,
  checkStdinOnce,
  type KeyFlags,
  loadIdentities,
  loadRecipients,
  OPENING_FLAGS,
  OPENING_KEYS_HELP,
} from "./keys.ts";
import { checkOutput, withOutput } from "./output.ts";
import { withProgress } from "../terminal/progress.ts";
import { pump } from "../../file/pump.ts";
import { print } from "../terminal/messages.ts";

const HELP = `Usage: sealkit rewrap KEYS NEW-KEYS [OPTIONS] [IN]

Copies a sealed file with a new header, so that only NEW-KEYS open the copy. The chunks are neither
decrypted nor checked: run "sealkit verify" on the copy before you delete the original.

${OPENING_KEYS_HELP}

NEW-KEYS, as for "sealkit seal":
  --to-key FILE
  --to-recipient R
  --to-passphrase
  --to-passphrase-file FILE
  --to-passphrase-env NAME

OPTIONS:
  -o, --output FILE         standard output by default
  -f, --force               replace the output if it exists
  --context TEXT            the context that it was sealed with, which stays the same
`;

const FLAGS = {
  ...OPENING_FLAGS,
  "to-key": "list",
  "to-recipient": "list",
  "to-passphrase": "switch",
  "to-passphrase-file": "list",
  "to-passphrase-env": "list",
  "output": "value",
  "force": "switch",
} as const;

export async function run(args: string[]): Promise<void> {
  const { flags, path, help } = parseFlags("rewrap", args, FLAGS);
  if (help) return await print(HELP);
  const to: KeyFlags = {
    "key": flags["to-key"],
    "recipient": flags["to-recipient"],
    "passphrase": flags["to-passphrase"],
    "passphrase-file": flags["to-passphrase-file"],
    "passphrase-env": flags["to-passphrase-env"],
  };
  checkOpeningFlags(flags);
  checkSealingFlags(to, "--to-");
  checkStdinOnce(path, flags, to);

  const input = openInput(path);
  const output = { force: flags.force, binary: true };
  checkOutput(flags.output, output);
  const size = remainingSize(input);
  const blocks = new BlockReader(input);
  if (await detectFormat(blocks) === "age") {
    throw new RefusalError(
      `${input.name} is an age file, which rewrap does not take`,
      [
        'Pipe "sealkit open" into "sealkit seal" instead, and write to a new name.',
        "Keep the original unless both succeed: seal also seals what a failed open cut short.",
      ],
    );
  }
  const oldKeys = await loadIdentities(flags);
  const newKeys = await loadRecipients(to, "New passphrase");
  const transform = rewrap(oldKeys, newKeys, { context: flags.context });
  await withOutput(
    flags.output,
    output,
    (write) => withProgress(size, (advance) => pump(blocks, transform, write, advance)),
  );
}
