// The flags for trees and buckets, apart from their code, which a job on one file does not load.
import type { TransferOptions } from "../../s3/store/options.ts";
import { UsageError } from "../errors.ts";
import { parseCount, parseSize } from "../flags.ts";
import type { FlagValues } from "../table.ts";
import type { MANY_FLAGS } from "./table.ts";

export type ManyFlags = FlagValues<typeof MANY_FLAGS>;

/** Refuses each of `names` that is given. `reason` follows the flag. */
export function refuseFlags<F extends object>(
  flags: F,
  names: (keyof F & string)[],
  reason: string,
): void {
  const given = names.find((name) => flags[name] !== undefined && flags[name] !== false);
  if (given) throw new UsageError(`--${given} ${reason}`);
}

/** For a job on one file: refuses the flags of a tree, and gives those of an object. */
export function transferOptions(flags: ManyFlags): TransferOptions {
  refuseFlags(flags, ["dry-run", "json", "queue", "queue-key"], "needs --recursive");
  const text = flags["part-size"];
  const partSize = text === undefined ? undefined : parseSize(text);
  if (partSize !== undefined && !(partSize >= 5 * 2 ** 20 && partSize <= 2 ** 31)) {
    throw new UsageError(`--part-size is from 5M to 2G, not "${text}"`);
  }
  return { concurrency: parseCount("--jobs", flags.jobs, 1024), partSize };
}
