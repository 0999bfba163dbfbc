// sealkit seal
import { CIPHERS } from "../../stream/sealed/header.ts";
import { SealStream } from "../../stream/sealed/seal_stream.ts";
import { BLOCK, BlockReader } from "../../file/blocks.ts";
import { errorCode, IoError, UsageError } from "../errors.ts";
import { choose, parseFlags } from "../flags.ts";
import { type Input, openInput, remainingSize } from "./input.ts";
import {
  checkSealingFlags,
  checkStdinOnce,
  KEY_FLAGS,
  loadRecipients,
  PASSPHRASE_HELP,
} from "./keys.ts";
import { checkOutput, withOutput } from "./output.ts";
import { withProgress } from "../terminal/progress.ts";
import { pump } from "../../file/pump.ts";
import { print } from "../terminal/messages.ts";

const HELP = `Usage: sealkit seal KEYS [OPTIONS] [IN]

Encrypts IN, or standard input.

KEYS, any one of which will open the result:
  -k, --key FILE            a secret key, or a private key to seal to its public half
  -r, --recipient R         a public key: age1..., or a file of such strings or of PEM keys
${PASSPHRASE_HELP}

OPTIONS:
  -o, --output FILE         standard output by default
  -f, --force               replace the output if it exists
  --context TEXT            what the data is for; it is not stored, and opening needs it
  --cipher NAME             aes-256-gcm (the default) or chacha20-poly1305
  --chunk-size N            a power of two from 1K to 16M; 64K by default
  --format NAME             sealkit (the default) or age
  -a, --armor               write an age file as ASCII text
`;

const FLAGS = {
  ...KEY_FLAGS,
  "output": "value",
  "force": "switch",
  "context": "value",
  "cipher": "value",
  "chunk-size": "value",
  "format": "value",
  "armor": "switch",
} as const;

function parseChunkSize(value: string | undefined): number | undefined {
  if (value === undefined) return undefined;
  const [, digits, unit] = /^(\d+)(?:([km])(?:i?b)?)?$/.exec(value.toLowerCase()) ?? [];
  const size = Number(digits) *
    (unit === "m" ? 2 ** 20 : unit === "k" ? 2 ** 10 : 1);
  if (size >= 2 ** 10 && size <= 2 ** 24 && (size & size - 1) === 0) {
    return size;
  }
  throw new UsageError(`--chunk-size is a power of two from 1K to 16M, not "${value}"`);
}

/**
 * The size to state in the header. The files of /proc and /sys report sizes that mean nothing, so
 * a short file is measured by reading it, and a long one that reports 0 has no stated size.
 */
async function measure(blocks: BlockReader<Input>): Promise<number | undefined> {
  if (blocks.input.info().kind !== "file") return undefined;
  const reported = remainingSize(blocks.input);
  const { length } = await blocks.peek(BLOCK);
  if (length < BLOCK && (reported ?? 0) < BLOCK) return length;
  return reported === 0 ? undefined : reported;
}

export async function run(args: string[]): Promise<void> {
  const { flags, path, help } = parseFlags("seal", args, FLAGS);
  if (help) return await print(HELP);
  const { context, armor } = flags;
  const age = choose("--format", flags.format, ["sealkit", "age"]) === "age";
  const cipher = choose("--cipher", flags.cipher, CIPHERS);
  const chunkSize = parseChunkSize(flags["chunk-size"]);
  if (armor && !age) throw new UsageError("--armor needs --format age");
  for (const name of ["context", "cipher", "chunk-size"] as const) {
    if (age && flags[name] !== undefined) {
      throw new UsageError(`an age file cannot have --${name}`);
    }
  }
  // Runtimes put U+FFFD for every byte that is not UTF-8, so that is not the context that was given.
  if (context?.includes("\ufffd")) throw new UsageError("--context is not UTF-8 text");
  checkSealingFlags(flags);
  checkStdinOnce(path, flags);

  const blocks = new BlockReader(openInput(path));
  const output = { force: flags.force, binary: !armor };
  checkOutput(flags.output, output);
  const keys = await loadRecipients(flags);
  const { input } = blocks;
  const sizeOnDisk = (): number => input.info().kind === "file" ? input.file.stat().size : 0;
  const sizeAtStart = sizeOnDisk();
  const size = await measure(blocks);
  const sealer = age
    ? (await import("./format_age.ts")).seal(keys, armor)
    : new SealStream(keys, { context, cipher, chunkSize, size });

  const changed = (): IoError =>
    new IoError(`${input.name} changed size while it was being sealed`);
  const beforeEnd = (): void => {
    if (blocks.total !== (size ?? blocks.total) || sizeOnDisk() !== sizeAtStart) throw changed();
  };
  await withOutput(
    flags.output,
    output,
    (write) => withProgress(size, (advance) => pump(blocks, sealer, write, advance, beforeEnd)),
  ).catch((error) => Promise.reject(errorCode(error) === "SIZE_MISMATCH" ? changed() : error));
}
