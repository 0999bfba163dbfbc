// The runtime's errors pass through unchanged. What was being done is noted beside them, because
// their own messages name a temporary file, or no file at all.
import { SealkitError } from "../internal/errors.ts";

const actions = /* @__PURE__ */ new WeakMap<object, string>();

/** The system's name for a failure, such as `ENOENT`, or the code of a `SealkitError`. */
export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** What was being done when the system gave `error`, such as "read notes.txt". */
export function failedAction(error: unknown): string | undefined {
  return actions.get(error as object);
}

function fail(action: string, error: unknown): never {
  if (error === Object(error)) actions.set(error as object, action);
  throw error;
}

/** Runs a synchronous file operation, and notes `action` if it fails. */
export function attempt<T>(action: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    return fail(action, error);
  }
}

/** {@linkcode attempt} for an operation that is under way. */
export function awaiting<T>(action: string, operation: Promise<T>): Promise<T> {
  return operation.catch((error) => fail(action, error));
}

/** Fails as the system would later, and on every system alike. */
export function refuseFolder(access: "read" | "write", path: string): never {
  const error = new Error(`EISDIR: it is a directory, ${access} '${path}'`);
  return fail(`${access} ${path}`, Object.assign(error, { code: "EISDIR", path }));
}

/** The error for a file that was not left alone. `how` follows its name. */
export function sourceChanged(name: string, how: string): SealkitError {
  return new SealkitError("SOURCE_CHANGED", `${name} ${how}`);
}
