// What is to be done to a tree, as plain data, so that it can also travel to another machine.
import type { StreamCipher } from "../../stream/sealed/header.ts";

/** What is done to each file. */
export type Action = "seal" | "open" | "verify" | "rewrap";

/**
 * How `seal` writes each file.
 *
 * @internal
 */
export interface Sealing {
  /** `"sealkit"` by default. */
  format?: "sealkit" | "age";
  /** Writes age files as ASCII text. */
  armor?: boolean;
  /** What the passphrase of an age file costs, as for `sealAge`. */
  workFactor?: number;
  /** As for `seal`. */
  cipher?: StreamCipher;
  /** As for `seal`. */
  chunkSize?: number;
}

/** What all files of a run have in common. */
export interface Task {
  action: Action;
  /** An absolute folder or an `s3://` prefix, with a separator at its end. */
  from: string;
  /** The same, which is `from` for an action that has no outputs. */
  to: string;
  overwrite: boolean;
  sealing: Sealing;
}

/** One file of a run. */
export interface Item {
  /** Relative to the source, with `/` between folders. */
  name: string;
  size: number;
  /** Relative to the destination. */
  output?: string;
  context?: Uint8Array;
}

/** What became of one file. */
export interface TreeFile {
  /** Its name relative to the source, with `/` between folders. */
  readonly name: string;
  /** The name of its output relative to the destination, when sealing or opening. */
  readonly output?: string;
  /** Its size in the source. */
  readonly size: number;
  /**
   * - `done`: sealed, opened, verified or rewrapped; in a dry run, it would be.
   * - `existing`: its output was there already, and was left unread and unchanged.
   * - `skipped`: it is no regular file, as `reason` says.
   * - `failed`: nothing was written for it, as `error` says.
   */
  readonly status: "done" | "existing" | "skipped" | "failed";
  /** Why it was skipped, or why it is done without any work. */
  readonly reason?: string;
  /** Why it failed. */
  readonly error?: Error;
}

/** How many files had each status, and the bytes of the source files that are done. */
export interface TreeSummary {
  /** Files sealed, opened, verified or rewrapped. */
  readonly done: number;
  /** Files whose output was there already. */
  readonly existing: number;
  /** Symbolic links, special files, empty folders and unfinished outputs. */
  readonly skipped: number;
  /** Files that failed, and folders that could not be read. */
  readonly failed: number;
  /** The size in the source of the files that are done. */
  readonly bytes: number;
}

/** The part of a {@linkcode TreeFile} that doing the work decides. */
export type Outcome = Pick<TreeFile, "status" | "reason" | "error">;

/** The outcome of a file that failed with `error`, whatever was thrown. */
export function failure(error: unknown): Outcome {
  const described = typeof (error as Error | undefined)?.message === "string";
  return { status: "failed", error: described ? error as Error : new Error(String(error)) };
}
