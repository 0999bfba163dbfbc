// The command's own failures, each with its exit status.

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

/** Reading or writing failed: exit status 3. `code` is the system's, such as `ENOSPC`. */
export class IoError extends CommandError {
  readonly code: string | undefined;

  constructor(message: string, code?: string) {
    super(3, message);
    this.code = code;
  }
}

/** The system's name for a failure, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** Words a runtime's error as "cannot ACTION: reason", without its codes and temporary names. */
export function ioError(action: string, error: unknown): CommandError {
  if (error instanceof CommandError) return error;
  const message = String((error as Error)?.message ?? error);
  const reason = /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ??
    /^(.+?) \(os error \d+\)/.exec(message)?.[1].toLowerCase() ?? message;
  return new IoError(`cannot ${action}: ${reason}`, errorCode(error));
}

/** Runs a synchronous file operation; a failure becomes an {@linkcode IoError} about `action`. */
export function attempt<T>(action: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw ioError(action, error);
  }
}
