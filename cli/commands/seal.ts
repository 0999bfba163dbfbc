// sealkit seal
import { isBucket } from "../../file/paths.ts";
import { sealTo } from "../../file/seal.ts";
import { CIPHERS } from "../../stream/sealed/header.ts";
import { UsageError } from "../errors.ts";
import { choose, parseFlags, parseSize } from "../flags.ts";
import { withProgress } from "../terminal/progress.ts";
import { openInput } from "./input.ts";
import { checkSealingFlags, checkStdinOnce } from "./key_flags.ts";
import { loadRecipients } from "./keys.ts";
import { refuseFlags, transferOptions } from "./many_flags.ts";
import { checkOutput, withOutput } from "./output.ts";
import { SEAL } from "./table.ts";

function parseChunkSize(value: string | undefined): number | undefined {
  if (value === undefined) return undefined;
  const size = parseSize(value);
  if (size >= 2 ** 10 && size <= 2 ** 24 && (size & size - 1) === 0) return size;
  throw new UsageError(`--chunk-size is a power of two from 1K to 16M, not "${value}"`);
}

export async function run(args: string[]): Promise<void> {
  const { flags, path } = parseFlags(SEAL, args);
  const { context, output: target, resume } = flags;
  const format = choose(
    "--format",
    flags.format,
    SEAL.flags.format.choices as ("sealkit" | "age")[],
  );
  const cipher = choose("--cipher", flags.cipher, CIPHERS);
  const chunkSize = parseChunkSize(flags["chunk-size"]);
  if (flags.armor && format !== "age") throw new UsageError("--armor needs --format age");
  for (const name of ["context", "cipher", "chunk-size", "resume"] as const) {
    if (format === "age" && flags[name] !== undefined) {
      throw new UsageError(`an age file cannot have --${name}`);
    }
  }
  // Runtimes put U+FFFD for every byte that is not UTF-8, so that is not the context that was given.
  if (context?.includes("\ufffd")) throw new UsageError("--context is not UTF-8 text");
  const sealing = { format, context, cipher, chunkSize, armor: flags.armor || undefined };
  const toObject = target !== undefined && isBucket(target) && !flags.recursive;
  if (!toObject) refuseFlags(flags, ["resume"], "is for one file and -o s3://BUCKET/NAME");
  if (flags.recursive) return await (await import("./tree.ts")).sealAll(flags, path, sealing);
  const transfer = transferOptions(flags);
  checkSealingFlags(flags);
  checkStdinOnce(path, flags);

  const data = await openInput(path, transfer);
  const output = { force: flags.force, binary: !flags.armor };
  await checkOutput(target, output);
  const keys = await loadRecipients(flags, { format });
  await withProgress(data.input.origin.size, async (onProgress) => {
    const options = { ...sealing, onProgress };
    if (!toObject) {
      return await withOutput(target, output, (to) => sealTo(keys, data.input, to, options));
    }
    const { sealObjectAt } = await import("./bucket.ts");
    await sealObjectAt(keys, data, target, {
      ...options,
      ...transfer,
      resume,
      overwrite: flags.force,
    });
  });
}
