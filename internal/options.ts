import { typeName } from "./bytes.ts";
import { SealkitError } from "./errors.ts";

/**
 * Returns the options object of the call named `where`, or an empty one. An unknown option is
 * refused, so that a mistyped one is never dropped in silence.
 */
export function checkOptions<T extends object>(
  options: T | undefined,
  known: readonly (keyof T & string)[],
  where: string,
): Partial<T> {
  if (options === undefined) return {};
  if (Object.prototype.toString.call(options) !== "[object Object]") {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `the options of ${where} must be an object, not ${typeName(options)}`,
    );
  }
  for (const name in options) {
    if (!known.includes(name)) {
      throw new SealkitError(
        "INVALID_ARGUMENT",
        `${where} has no option "${name}"; it takes ${known.join(", ") || "none"}`,
      );
    }
  }
  return options;
}

/** Returns `value` if it is a whole number from `min` to `max`. */
export function checkInteger(
  value: unknown,
  name: string,
  min: number = 0,
  max: number = Number.MAX_SAFE_INTEGER,
): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) {
    return value;
  }
  const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
  const found = typeof value === "number" ? value : typeName(value);
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${name} must be a whole number ${range}, not ${found}`,
  );
}

/** Returns an option that is true or false, or `fallback` if it is not set. */
export function checkFlag(value: unknown, name: string, fallback: boolean = false): boolean {
  if (value === undefined || typeof value === "boolean") return value ?? fallback;
  throw new SealkitError("INVALID_ARGUMENT", `${name} must be a boolean, not ${typeName(value)}`);
}

/** Checks the `signal` and `onProgress` options that all long work takes. */
export function checkTaskOptions(options: { signal?: unknown; onProgress?: unknown }): void {
  const { signal, onProgress } = options;
  if (signal !== undefined && typeof (signal as AbortSignal)?.throwIfAborted !== "function") {
    throw new SealkitError("INVALID_ARGUMENT", "signal must be an AbortSignal");
  }
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new SealkitError("INVALID_ARGUMENT", "onProgress must be a function");
  }
}
