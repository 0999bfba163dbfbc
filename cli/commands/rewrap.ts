// sealkit rewrap
import { isBucket } from "../../file/paths.ts";
import { checkRewrappable, rewrapInPlace, rewrapTo } from "../../file/rewrap.ts";
import { UsageError } from "../errors.ts";
import { parseFlags } from "../flags.ts";
import { withProgress } from "../terminal/progress.ts";
import { withSignals } from "../terminal/signals.ts";
import { isStdin, openedInputs, openInput } from "./input.ts";
import { checkOpeningFlags, checkSealingFlags, checkStdinOnce, newKeyFlags } from "./key_flags.ts";
import { loadIdentities, loadRecipients, mayAskFor } from "./keys.ts";
import { refuseFlags, transferOptions } from "./many_flags.ts";
import { checkOutput, withOutput } from "./output.ts";
import { REWRAP } from "./table.ts";

export async function run(args: string[]): Promise<void> {
  const { flags, path } = parseFlags(REWRAP, args);
  const { context, "in-place": inPlace } = flags;
  const to = newKeyFlags(flags);
  if (inPlace) refuseFlags(flags, ["output"], "does not go with --in-place");
  else refuseFlags(flags, ["recursive"], "needs --in-place");
  if (inPlace && isStdin(path)) throw new UsageError("--in-place needs the name of the input");
  if (flags.recursive) return await (await import("./tree.ts")).rewrapAll(flags, to, path);
  const transfer = transferOptions(flags);
  checkOpeningFlags(flags, () => mayAskFor(path));
  checkSealingFlags(to, "--to-");
  checkStdinOnce(path, flags, to);

  const { input } = await openInput(path, transfer);
  const { size } = input.origin;
  const output = { ...transfer, force: flags.force, binary: true, size };
  if (!inPlace) await checkOutput(flags.output, output);
  await checkRewrappable(input);
  const oldKeys = await loadIdentities(flags, input);
  const newKeys = await loadRecipients(to, { label: "New passphrase" });
  if (inPlace) input.origin.close();

  await withProgress(size, async (onProgress) => {
    if (!inPlace) {
      return await withOutput(
        flags.output,
        output,
        (write, signal) =>
          rewrapTo(oldKeys, newKeys, input, (pieces) => {
            onProgress?.({ bytes: input.total });
            return write(pieces);
          }, { context, signal }),
      );
    }
    if (isBucket(path!)) {
      const { rewrapObjectAt } = await import("./bucket.ts");
      return await rewrapObjectAt(oldKeys, newKeys, path!, { ...transfer, context, onProgress });
    }
    // The file is copied, and then read back: each is half of the bar.
    let copied = 0;
    const onCopy = (count: number): void => onProgress?.({ bytes: (copied += count) / 2 });
    const onVerify = ({ bytes }: { bytes: number }): void =>
      onProgress?.({ bytes: (copied + bytes) / 2 });
    const inputs = openedInputs.filter(({ origin }) => origin.file !== input.origin.file);
    await withSignals((signal) =>
      rewrapInPlace(oldKeys, newKeys, path!, { context, signal, onProgress: onVerify }, {
        onCopy,
        inputs,
      })
    );
  });
}
