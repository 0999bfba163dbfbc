// The settings that a context keeps, under their typed names and under OpenSSL's.
import { isBytes, typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import {
  checkName,
  type Configurable,
  findControl,
  type OptionValues,
  resolveOptions,
} from "./controls.ts";

/** Options that are set and read back. One that does not fit the key type is `UNSUPPORTED` at once. */
export interface Settings<Options> {
  /** Sets typed options, and keeps the others. `undefined` restores an option's default. */
  set(options: Partial<Options>): this;
  /** Sets one option as OpenSSL's `-pkeyopt name:value` does. */
  setString(name: string, value: string): this;
  /** Reads a typed option back, or its default. */
  get<Name extends keyof Options>(name: Name): Options[Name] | undefined;
  /** Reads an option back, or its default, under a `-pkeyopt` name. */
  getString(name: string): string | undefined;
}

/** The settings of `target`, which are kept in `values`. Errors call it `where`. */
export function settingsIn<Options>(
  values: OptionValues,
  target: Configurable,
  defaults: object | undefined,
  where: string,
): Settings<Options> {
  const read = (name: string): unknown => {
    const value = values[name] ?? (defaults as OptionValues | undefined)?.[name];
    return isBytes(value) ? new Uint8Array(value) : value;
  };
  return {
    set(options) {
      const resolved = resolveOptions(target, options, ["controls"], where);
      for (const name in options) delete values[name];
      Object.assign(values, resolved);
      return this;
    },
    setString(name, value) {
      const control = findControl(target, name, where);
      if (typeof value !== "string") {
        throw new SealkitError(
          "INVALID_ARGUMENT",
          `the value of ${name} must be text, not ${typeName(value)}`,
        );
      }
      values[control.option] = control.parse(value, name);
      return this;
    },
    get(name) {
      const option = checkName(name, "the option");
      if (target.options.includes(option)) return read(option) as never;
      throw new SealkitError("UNSUPPORTED", `${where} has no option "${option}"`);
    },
    getString(name) {
      const { option, format = String } = findControl(target, name, where);
      const value = read(option);
      if (value === undefined) return undefined;
      if (typeof value !== "object" || isBytes(value)) return format(value);
      throw new SealkitError("INVALID_ARGUMENT", `${option} cannot be set to ${typeName(value)}`);
    },
  };
}
