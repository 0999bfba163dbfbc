// The options of --recursive, apart from its code, which a run on one file does not load.
import { UsageError } from "../errors.ts";
import type { FlagValues } from "../flags.ts";

export const TREE_FLAGS = {
  "recursive": "switch",
  "dry-run": "switch",
  "json": "switch",
  "jobs": "value",
  "queue": "value",
  "queue-key": "value",
} as const;

export type TreeFlags = FlagValues<typeof TREE_FLAGS>;

export const TREE_HELP = `FOLDERS AND BUCKETS:
  --recursive               every file in IN, which like -o is a folder or an s3:// prefix
  --dry-run                 list the work, and do none of it
  --json                    print a line of JSON for each file
  --jobs N                  how many files, or parts of one object, are under way at once
  --queue URL               hand the work to "sealkit worker", through the Redis at this URL
  --queue-key FILE          the secret key that the workers have for their jobs`;

/** Refuses the options that mean nothing for one file. */
export function checkTreeFlags(flags: TreeFlags): void {
  if (flags.recursive) return;
  for (const name of ["dry-run", "json", "queue", "queue-key"] as const) {
    if (flags[name] !== undefined && flags[name] !== false) {
      throw new UsageError(`--${name} needs --recursive`);
    }
  }
}
