import { type Bytes, copyBytesOrText, EMPTY } from "../../internal/bytes.ts";
import { checkOptions, checkTaskOptions } from "../../internal/options.ts";
import { checkProvider, type Provider } from "../../internal/providers.ts";

/** The longest plaintext. */
export const MAX_SIZE = 2 ** 50 - 1;

/** How far a stream has come. */
export interface StreamProgress {
  /** Plaintext bytes sealed or opened so far. */
  readonly bytes: number;
  /** Plaintext bytes in all, where the size was stated. */
  readonly total: number | undefined;
}

/** Options of everything that opens a sealed stream. */
export interface UnlockOptions {
  /**
   * What the data is for, such as its path or its owner. It is not stored, and opening needs the
   * same, so that one sealed file cannot stand in for another. A string is taken as UTF-8.
   */
  context?: string | Uint8Array;
  /** Stops the work, which then fails with the signal's reason. */
  signal?: AbortSignal;
  /** Runs the chunks on this provider, or fails with `UNSUPPORTED`. By default the fastest. */
  provider?: Provider;
}

/** Options of `OpenStream` and `open`. */
export interface OpenOptions extends UnlockOptions {
  /** Called after each chunk. If it throws, the stream fails with that error. */
  onProgress?: (progress: StreamProgress) => void;
}

/** Checks the options that all stream calls share, and that there are no others but `more`. */
export function checkStreamOptions<T extends OpenOptions>(
  options: T | undefined,
  more: readonly (keyof T & string)[],
  where: string,
): Omit<Partial<T>, "context"> & { context: Bytes } {
  const known = ["context", "signal", ...more] as (keyof T & string)[];
  const given = checkOptions(options, known, where);
  // Read by name, so that an inherited option counts too.
  const copy: Partial<T> = {};
  for (const name of known) copy[name] = given[name];
  checkTaskOptions(copy);
  checkProvider(copy.provider);
  const context = copy.context === undefined ? EMPTY : copyBytesOrText(copy.context, "context");
  return Object.assign(copy, { context });
}

/** Adapts `onProgress` to the engine, which reports input lengths with `overhead` in each. */
export function progressReporter(
  onProgress: OpenOptions["onProgress"],
  total: number | undefined,
  overhead: number,
): ((inputLength: number) => void) | undefined {
  let bytes = 0;
  return onProgress &&
    ((length) => onProgress({ bytes: bytes += Math.max(0, length - overhead), total }));
}

/** A copy of the options of the call `where`, without those that are undefined. */
export function takeOptions<T extends OpenOptions>(
  options: T | undefined,
  known: readonly (keyof T & string)[],
  where: string,
): Partial<T> {
  const given = checkOptions(options, known, where);
  const copy: Partial<T> = {};
  for (const name of known) if (given[name] !== undefined) copy[name] = given[name];
  checkTaskOptions(copy);
  if (copy.context !== undefined) copy.context = copyBytesOrText(copy.context, "context");
  copy.signal?.throwIfAborted();
  return copy;
}
