// sealkit verify
import { detectFormat } from "../../file/detect.ts";
import { optionsFor, verifyInput } from "../../file/open.ts";
import { parseFlags } from "../flags.ts";
import { escapeText, print } from "../terminal/messages.ts";
import { withProgress } from "../terminal/progress.ts";
import { openInput } from "./input.ts";
import { checkOpeningFlags, checkStdinOnce } from "./key_flags.ts";
import { costLimits, loadIdentities, mayAskFor } from "./keys.ts";
import { transferOptions } from "./many_flags.ts";
import { VERIFY } from "./table.ts";

export async function run(args: string[]): Promise<void> {
  const { flags, path } = parseFlags(VERIFY, args);
  if (flags.recursive) return await (await import("./tree.ts")).verifyAll(flags, path);
  const transfer = transferOptions(flags);
  checkOpeningFlags(flags, () => mayAskFor(path));
  checkStdinOnce(path, flags);

  const { input } = await openInput(path, transfer);
  const { name } = input.origin;
  const given = { context: flags.context, ...costLimits(flags) };
  const options = optionsFor(await detectFormat(input), name, given);
  const keys = await loadIdentities(flags, input);
  const { size } = await withProgress(
    input.origin.size,
    (onProgress) => verifyInput(keys, input, { ...options, onProgress }),
  );
  await print(`${escapeText(name)}: OK, ${size} bytes\n`);
}
