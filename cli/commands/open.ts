// sealkit open
import { detectFormat } from "../../file/detect.ts";
import { openTo, optionsFor } from "../../file/open.ts";
import type { Seekable } from "../../stream/engine/chunk_reader.ts";
import { release, type Write } from "../../stream/engine/pump.ts";
import { parseFlags } from "../flags.ts";
import { host } from "../terminal/host.ts";
import { type Progress, withProgress } from "../terminal/progress.ts";
import { openInput } from "./input.ts";
import { checkOpeningFlags, checkStdinOnce } from "./key_flags.ts";
import { costLimits, loadIdentities, mayAskFor } from "./keys.ts";
import { refuseFlags, transferOptions } from "./many_flags.ts";
import { checkOutput, isStdout, withOutput } from "./output.ts";
import { parseRange, type Range, resolveRange } from "./range.ts";
import { OPEN } from "./table.ts";

type Copy = (
  write: Write,
  signal?: AbortSignal,
  onProgress?: (at: Progress) => void,
) => Promise<unknown>;

function rangeCopier(file: Seekable<unknown>, range: Range): Copy {
  const { start, end } = resolveRange(range, file.size);
  return async (write, signal, onProgress) => {
    const reader = file.stream({ start, end, signal }).getReader();
    for (let next, bytes = 0; !(next = await reader.read()).done;) {
      onProgress?.({ bytes: bytes += next.value.length, total: end - start });
      await write([next.value]);
      release([next.value]);
    }
  };
}

export async function run(args: string[]): Promise<void> {
  const { flags, path } = parseFlags(OPEN, args);
  if (flags.recursive) {
    refuseFlags(flags, ["range"], "does not go with --recursive");
    return await (await import("./tree.ts")).openAll(flags, path);
  }
  const transfer = transferOptions(flags);
  const range = flags.range === undefined ? undefined : parseRange(flags.range);
  checkOpeningFlags(flags, () => mayAskFor(path));
  checkStdinOnce(path, flags);

  const { input, source } = await openInput(path, transfer);
  const { name, size } = input.origin;
  const output = { ...transfer, force: flags.force, secret: true, text: true, size };
  await checkOutput(flags.output, output);
  const seekable = range && source("--range");
  const given = { context: flags.context, ...costLimits(flags) };
  const options = optionsFor(await detectFormat(input), name, given);
  const keys = await loadIdentities(flags, input);

  let copy: Copy = (write, signal, onProgress) =>
    openTo(keys, input, write, { ...options, signal, onProgress });
  if (range && seekable) {
    input.origin.close();
    const { seekIn } = await import("../../file/seekable.ts");
    copy = rangeCopier(await seekIn(keys, seekable, name, options), range);
  }
  // A bar would be drawn into the middle of the plaintext.
  const onScreen = isStdout(flags.output) && host.stdout.isTerminal();
  await withOutput(
    flags.output,
    output,
    (write, signal) =>
      onScreen ? copy(write) : withProgress(size, (report) => copy(write, signal, report)),
  );
}
