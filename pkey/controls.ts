// OpenSSL's -pkeyopt strings, and how they and typed options become one set of options.
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { copyBytes, isBytes, typeName, utf8 } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkOptions } from "../internal/options.ts";

/** One `-pkeyopt name:value`, as another spelling of a typed option. */
export interface Control {
  /** OpenSSL's names for it: the legacy one, the parameter name, and any others. */
  readonly names: readonly string[];
  /** The typed option that it sets. */
  readonly option: string;
  /** The option's value. `name` is for the error. */
  parse(text: string, name: string): unknown;
  /** The other way round, for reading back. `String` if left out. */
  format?(value: unknown): string;
}

/** The options of one operation or generator, as typed values and as `-pkeyopt` strings. */
export interface Configurable {
  /** The names of the typed options. Any other is refused before the type sees it. */
  readonly options: readonly string[];
  /** The `-pkeyopt` names, each of which sets one of those options. */
  readonly controls: readonly Control[];
}

/** Options by name, not yet checked by the key type. */
export type OptionValues = Record<string, unknown>;

function badValue(name: string, expected: string): SealkitError {
  return new SealkitError("INVALID_ARGUMENT", `the value of ${name} must be ${expected}`);
}

/** A control whose text is the option's value, such as the name of a digest. */
export function textControl(option: string, ...names: string[]): Control {
  return { names, option, parse: (text) => text };
}

/** A control for a decimal or `0x` number. Past 2^53 the value is a `bigint`. */
export function integerControl(option: string, ...names: string[]): Control {
  const parse = (text: string, name: string): number | bigint => {
    if (!/^(-?\d+|0x[0-9a-f]+)$/i.test(text)) throw badValue(name, "a whole number");
    return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  };
  return { names, option, parse };
}

/** A control with a fixed set of texts, in any letter case. A value reads back as its first text. */
export function choiceControl(option: string, choices: OptionValues, ...names: string[]): Control {
  const texts = Object.keys(choices);
  const parse = (text: string, name: string): unknown => {
    const found = texts.find((choice) => choice.toLowerCase() === text.toLowerCase());
    if (found === undefined) throw badValue(name, `one of ${texts.join(", ")}`);
    return choices[found];
  };
  const format = (value: unknown): string =>
    texts.find((text) => choices[text] === value) ?? String(value);
  return { names, option, parse, format };
}

/** A control for a boolean, written `0` or `1`. */
export function flagControl(option: string, ...names: string[]): Control {
  return choiceControl(option, { 0: false, 1: true }, ...names);
}

/** A control for bytes in hex, with or without colons. */
export function hexControl(option: string, ...names: string[]): Control {
  const parse = (text: string, name: string): Uint8Array => {
    const digits = text.replaceAll(":", "");
    if (!/^([0-9a-f]{2})*$/i.test(digits)) throw badValue(name, "pairs of hex digits");
    return hexToBytes(digits);
  };
  const format = (value: unknown): string =>
    bytesToHex(isBytes(value) ? value : utf8(String(value)));
  return { names, option, parse, format };
}

/** A control for bytes given as UTF-8 text. */
export function utf8Control(option: string, ...names: string[]): Control {
  const format = (value: unknown): string =>
    isBytes(value) ? new TextDecoder().decode(value) : String(value);
  return { names, option, parse: utf8, format };
}

/** The control called `name`. One that does not fit `where` is `UNSUPPORTED`. */
export function findControl(target: Configurable, name: unknown, where: string): Control {
  if (typeof name !== "string") {
    throw new SealkitError("INVALID_ARGUMENT", `a control's name is text, not ${typeName(name)}`);
  }
  const control = target.controls.find(({ names }) => names.includes(name.toLowerCase()));
  if (control) return control;
  const known = target.controls.map(({ names }) => names[0]).join(", ") || "none";
  throw new SealkitError(
    "UNSUPPORTED",
    `${where} has no control ${JSON.stringify(name.slice(0, 40))}; it takes ${known}`,
  );
}

/** The typed options of all key types: these are misplaced where they do not fit, not mistyped. */
// deno-fmt-ignore
const OPTIONS_OF_ANY_TYPE: readonly string[] = [
  "allowWeakSize", "bits", "cekAlgorithm", "cipher", "cofactor", "compressionRounds", "context",
  "curve", "deterministic", "digest", "encoding", "finalizationRounds", "generator", "group", "id",
  "implicitRejection", "index", "info", "instance", "kdf", "key", "label", "length", "method",
  "mgf1Digest", "minSaltLength", "pad", "padding", "parameterEncoding", "partyUInfo", "prehashed",
  "primes", "privateLength", "publicExponent", "saltLength", "seed", "size", "subgroupBits",
];

/**
 * Checks the names in a caller's options, and returns those that are meant for the key type, with
 * bytes copied and the `controls` strings applied on top. `common` are the names that the public
 * call handles itself.
 */
export function resolveOptions(
  target: Configurable,
  options: object | undefined,
  common: readonly string[],
  where: string,
): OptionValues {
  const known = [...target.options, ...common];
  const given = (options ?? {}) as OptionValues;
  for (const name in given) {
    if (!known.includes(name) && OPTIONS_OF_ANY_TYPE.includes(name)) {
      throw new SealkitError("UNSUPPORTED", `the option "${name}" does not apply to ${where}`);
    }
  }
  checkOptions(options as OptionValues | undefined, known, where);
  const values: OptionValues = {};
  for (const name of target.options) {
    const value = given[name];
    if (value !== undefined) values[name] = isBytes(value) ? copyBytes(value, name) : value;
  }
  const { controls = [] } = given;
  if (!Array.isArray(controls)) throw badValue("controls", 'an array of "name:value" strings');
  for (const text of controls) {
    const colon = typeof text === "string" ? text.indexOf(":") : -1;
    if (colon < 0) throw badValue("controls", 'an array of "name:value" strings');
    const name = text.slice(0, colon);
    const control = findControl(target, name, where);
    values[control.option] = control.parse(text.slice(colon + 1), name);
  }
  return values;
}

/** Returns an option that is the name of something, such as a curve. */
export function checkName(value: unknown, name: string): string {
  if (typeof value === "string") return value;
  throw new SealkitError("INVALID_ARGUMENT", `${name} must be a name, not ${typeName(value)}`);
}

/** Returns an option that is a boolean, or `fallback` if it is not set. */
export function checkFlag(value: unknown, name: string, fallback: boolean = false): boolean {
  if (value === undefined || typeof value === "boolean") return value ?? fallback;
  throw new SealkitError("INVALID_ARGUMENT", `${name} must be a boolean, not ${typeName(value)}`);
}

/** Returns an option that is one of `choices`, or the first of them if it is not set. */
export function checkChoice<T extends string>(
  value: unknown,
  name: string,
  choices: readonly T[],
): T {
  if (value === undefined || choices.includes(value as T)) return (value ?? choices[0]) as T;
  const quoted = choices.map((choice) => `"${choice}"`).join(", ");
  throw new SealkitError("INVALID_ARGUMENT", `${name} must be one of ${quoted}`);
}
