// What every KDF provides, and the path from a typed function to its derivation.
import type { Bytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkInteger, checkOptions, checkTaskOptions } from "../internal/options.ts";
import { checkProvider, type Provider } from "../internal/providers.ts";
import { missing, readParams, type Table, type Values, wipeSecrets } from "./params.ts";

/** The options that every derivation takes. */
export interface KdfOptions {
  /** How many bytes to derive, from 1 to 2^28. Some KDFs have a lower limit. */
  length: number;
  /** Pins the implementation. By default, the fastest one that the runtime has is used. */
  provider?: Provider;
}

/** The options of a derivation that is slow on purpose. */
export interface KdfTaskOptions {
  /** Stops the wait: the call then rejects with the signal's reason. */
  signal?: AbortSignal;
  /**
   * Receives the share of the work that is done, from 0 to 1. The runtime's own implementations
   * report only those two values; the `noble` provider reports the steps between.
   */
  onProgress?: (fraction: number) => void;
}

/**
 * The options of a password KDF that are not in its table.
 * @internal
 */
export type TaskOptions = KdfOptions & KdfTaskOptions;

/** One derivation in progress. */
export interface Job extends Readonly<TaskOptions> {
  /** The provider that did the work; the derivation sets it. */
  chosen?: Provider;
}

type Derive<T> = (values: Values<T>, job: Job) => Bytes | Promise<Bytes>;

/** A KDF as the registry sees it. */
export interface Definition<T extends Table = Table> {
  /** OpenSSL's name, then its aliases and object identifier. */
  readonly names: readonly string[];
  readonly description: string;
  readonly params: T;
  /** The providers that have it on this runtime, best first. */
  readonly providers: readonly Provider[];
  /** The only length that it derives with these parameters, if there is just one. */
  fixedSize?(values: Partial<Values<T>>): number | undefined;
  /** Refuses parameters that contradict each other, as soon as they are set. */
  check?(values: Partial<Values<T>>): void;
  derive(values: Values<T>, job: Job): Bytes | Promise<Bytes>;
}

/** Ties the types of a definition's methods to its table, then forgets them. */
export function define<const T extends Table>(definition: Definition<T>): Definition {
  return definition as unknown as Definition;
}

const described = /* @__PURE__ */ new Map<object, () => Definition>();

/** Keeps the definition of a typed function for the registry, so that its module exports none. */
export function describe(typed: object, definition: () => Definition): void {
  described.set(typed, definition);
}

/** The definition that was kept for a typed function. */
export function definitionOf(typed: object): Definition {
  return described.get(typed)!();
}

/** The most bytes of one derivation. Every provider can count this many in bits. */
const MAX_LENGTH = 0x1000_0000;

/** Refuses a `length` past what `where` can derive. */
export function limitLength(where: string, length: number, max: number): void {
  if (length <= max) return;
  throw new SealkitError("LIMIT_EXCEEDED", `${where} derives at most ${max} bytes, not ${length}`);
}

/** Checks the options of a call that are not in the KDF's table. */
export function readJob(where: string, options: Partial<TaskOptions>): Job {
  const { length, provider, signal, onProgress } = options;
  if (length === undefined) throw missing(where, "length");
  limitLength(where, checkInteger(length, "length", 1), MAX_LENGTH);
  checkTaskOptions(options);
  signal?.throwIfAborted();
  return { length, provider: checkProvider(provider), signal, onProgress, chosen: undefined };
}

/** The body of a typed function: checks and copies `options`, derives, and wipes the copies. */
export async function call<T extends Table>(
  where: string,
  table: T,
  derive: Derive<T>,
  options: object,
  moreOptions: readonly string[] = [],
): Promise<Bytes> {
  const known = [...Object.keys(table), "length", "provider", ...moreOptions];
  const given = checkOptions(options as Record<string, unknown>, known, where);
  const values = readParams(where, table, given);
  try {
    return await derive(values, readJob(where, given));
  } finally {
    wipeSecrets(table, values);
  }
}

/** {@linkcode call} for a password KDF, which also takes `signal` and `onProgress`. */
export function callTask<T extends Table>(
  where: string,
  table: T,
  derive: Derive<T>,
  options: object,
): Promise<Bytes> {
  return call(where, table, derive, options, ["signal", "onProgress"]);
}
