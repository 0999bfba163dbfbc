// A KDF describes its parameters in one table of plain data. The types of its options, their
// validation, its string controls and its help text all follow from that table.
import { type Bytes, copyBytesOrText, typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkInteger } from "../internal/options.ts";

/** One row of a table. A parameter with no default that is not optional must be given. */
export interface Param {
  readonly type: "bytes" | "integer" | "boolean" | "string";
  readonly description: string;
  /** OpenSSL's names for it, where they differ from the name of the row. */
  readonly controls?: readonly string[];
  readonly default?: string | number | boolean;
  /** OpenSSL's default is unsafe, so only contexts apply it and the typed function asks. */
  readonly weakDefault?: true;
  readonly optional?: true;
  /** It is never read back, and the copy of it is wiped. */
  readonly secret?: true;
  /** A repeated string control adds to the value. */
  readonly appends?: true;
  /** The bounds of an integer, or of the length of bytes. */
  readonly min?: number;
  readonly max?: number;
  /** The only values allowed. Strings match in any letter case. */
  readonly choices?: readonly (string | number)[];
  /** Turns the name of an algorithm into the algorithm. */
  readonly resolve?: (name: string) => { readonly name: string };
}

export type Table = Readonly<Record<string, Param>>;

type Scalar<P> = P extends { choices: readonly (infer Choice)[] } ? Choice
  : P extends { type: "integer" } ? number
  : P extends { type: "boolean" } ? boolean
  : string;

type Input<P> = P extends { type: "bytes" } ? Uint8Array | string : Scalar<P>;

type Value<P> = P extends { type: "bytes" } ? Bytes
  : P extends { resolve: (name: string) => infer Algorithm } ? Algorithm
  : Scalar<P>;

type MayOmit<P> = P extends { weakDefault: true } ? false
  : P extends { optional: true } | { default: unknown } ? true
  : false;

/**
 * What a caller passes for the parameters of table `T`.
 * @internal
 */
export type Inputs<T> =
  & { -readonly [K in keyof T as MayOmit<T[K]> extends true ? never : K]: Input<T[K]> }
  & { -readonly [K in keyof T as MayOmit<T[K]> extends true ? K : never]?: Input<T[K]> };

/** The parameters of table `T`, checked and with their defaults filled in. */
export type Values<T> = {
  readonly [K in keyof T]: T[K] extends { optional: true } ? Value<T[K]> | undefined : Value<T[K]>;
};

/** An `INVALID_ARGUMENT` error. */
export function invalid(message: string): SealkitError {
  return new SealkitError("INVALID_ARGUMENT", message);
}

/** The error for a parameter that `where` cannot do without. */
export function missing(where: string, name: string, param?: Param): SealkitError {
  const control = param?.controls?.[0] ?? name;
  const alias = control === name ? "" : ` ("${control}" as a string control)`;
  return invalid(`${where} needs the parameter "${name}"${alias}`);
}

/** Returns `value`, an optional parameter that `where` needs in this case. */
export function need<T>(where: string, name: string, value: T | undefined): T {
  if (value === undefined) throw missing(where, name);
  return value;
}

/** The error for the name of an algorithm that is not among those `known`. */
export function unknownName(kind: string, name: string, known: string): SealkitError {
  const quoted = JSON.stringify(name.slice(0, 40));
  return new SealkitError("UNSUPPORTED", `unknown ${kind} ${quoted}; there are ${known}`);
}

/** Refuses any `length` but the `size` that `where` is fixed to. */
export function requireLength(where: string, length: number, size: number): void {
  if (length !== size) throw invalid(`length must be ${size} for this ${where}, not ${length}`);
}

function checkChoice(name: string, choices: readonly unknown[], value: unknown): unknown {
  const wanted = String(value).toUpperCase();
  const found = choices.find((choice) => String(choice).toUpperCase() === wanted);
  if (found !== undefined) return found;
  throw invalid(`${name} must be one of ${choices.join(", ")}`);
}

/** Checks one value against its row, and returns it in the form that a derivation uses. */
export function checkParam(name: string, param: Param, value: unknown): unknown {
  const { type } = param;
  if (type === "bytes") {
    const bytes = copyBytesOrText(value, name);
    const { min = 0, max = Infinity } = param;
    if (bytes.length >= min && bytes.length <= max) return bytes;
    const bound = bytes.length < min ? `at least ${min}` : `at most ${max}`;
    throw invalid(`${name} must have ${bound} bytes, not ${bytes.length}`);
  }
  if (type === "integer") checkInteger(value, name, param.min, param.max);
  else if (type === "string" ? typeof value !== "string" : typeof value !== "boolean") {
    throw invalid(`${name} must be a ${type}, not ${typeName(value)}`);
  }
  if (param.resolve) return param.resolve(value as string);
  return param.choices ? checkChoice(name, param.choices, value) : value;
}

/** Checks the parameters of the typed function `where`, and fills in their defaults. */
export function readParams<T extends Table>(where: string, table: T, options: object): Values<T> {
  const values: Record<string, unknown> = {};
  for (const name in table) {
    const param = table[name];
    let value = (options as Record<string, unknown>)[name];
    if (value === undefined && !param.weakDefault) value = param.default;
    if (value !== undefined) values[name] = checkParam(name, param, value);
    else if (!param.optional) throw missing(where, name);
  }
  return values as Values<T>;
}

/** Overwrites the secrets among `values`, which must be copies. */
export function wipeSecrets(table: Table, values: Readonly<Record<string, unknown>>): void {
  for (const name in table) if (table[name].secret) (values[name] as Bytes | undefined)?.fill(0);
}
