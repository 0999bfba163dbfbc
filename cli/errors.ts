// The command's own failures, and the library's in the command's words, each with its exit status.
import { failedAction } from "../file/failures.ts";
import { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";
import type { Command } from "./table.ts";

/** A failure with an exit status, and lines of advice that are printed below its message. */
export class CommandError extends Error {
  readonly status: number;
  readonly hints: readonly string[];

  constructor(status: number, message: string, hints: readonly string[] = []) {
    super(message);
    this.status = status;
    this.hints = hints;
  }
}

/** The data or a key was refused: exit status 1. */
export class RefusalError extends CommandError {
  constructor(message: string, hints?: readonly string[]) {
    super(1, message, hints);
  }
}

/** The command line is wrong: exit status 2. */
export class UsageError extends CommandError {
  constructor(message: string, hints?: readonly string[]) {
    super(2, message, hints);
  }
}

/** Ends a command whose help was asked for. */
export class HelpWanted extends Error {
  readonly command: Command;

  constructor(command: Command) {
    super();
    this.command = command;
  }
}

const STATUS: Partial<Record<SealkitErrorCode, number>> = {
  INVALID_ARGUMENT: 2,
  ALREADY_EXISTS: 2,
  SOURCE_CHANGED: 3,
  HTTP_ERROR: 3,
};

/** The library's advice names options and calls that the command does not have. */
const REWORDED: readonly (readonly [RegExp, string])[] = [
  [/raise max\w+(?= if you trust the file$)/, "add --no-cost-limit"],
  [/raise partSize$/, "raise --part-size"],
  [/so seal in the format "age"$/, "so add --format age"],
  [/parseIdentities reads it$/, "give it to -k instead"],
  [/, which parseRecipients of .*/, ', which "sealkit seal -r" takes'],
  [/cannot have a context$/, "cannot have a --context"],
  [/; overwrite replaces it$/, ""],
];

const SHELLS = "Some shells, such as Windows PowerShell, do this to what passes through > or |.";

/** What to say below a message. The first that fits counts. */
const HINTS: readonly (readonly [RegExp, ...string[]])[] = [
  [
    /armored age file was damaged by being handled as text/,
    SHELLS,
    "Save it as ASCII, or as UTF-8 without a byte-order mark, and it opens. -o FILE avoids this.",
  ],
  [
    /handled as text/,
    SHELLS,
    "Seal the original again and let sealkit write the file, with -o FILE.",
  ],
  [
    /is an age file, which rewrap does not take$/,
    'Pipe "sealkit open" into "sealkit seal" instead, and write to a new name.',
    "Keep the original unless both succeed: seal also seals what a failed open cut short.",
  ],
  [/ already exists$/, "-f replaces it."],
  [
    /^the (plan (was made|is for)|source is not the one that was planned)/,
    "Run the line that began the upload, on the same input; or remove the --resume file to start anew.",
  ],
];

/** A runtime's error without its codes and temporary names. */
export function reasonOf(error: unknown): string {
  const message = String((error as Error)?.message ?? error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ??
    /^(.+?) \(os error \d+\)/.exec(message)?.[1].toLowerCase() ?? message;
}

/** Any failure as one of the command's. */
export function explain(error: unknown): CommandError {
  if (error instanceof CommandError) return error;
  if (!(error instanceof SealkitError)) {
    const action = failedAction(error);
    const message = action ? `cannot ${action}: ${reasonOf(error)}` : (error as Error)?.message;
    return new CommandError(3, message ?? String(error));
  }
  const message = REWORDED.reduce((text, [from, to]) => text.replace(from, to), error.message);
  const [, ...hints] = HINTS.find(([pattern]) => pattern.test(message)) ?? [];
  // A kind of key that a format lacks is one more option that it cannot carry.
  const misused = /^age files cannot be sealed to|add --format age$/.test(message);
  return new CommandError(misused ? 2 : STATUS[error.code] ?? 1, message, hints);
}
