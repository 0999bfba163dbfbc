// Generation with a key type that has been looked up already.
import { isBytes, typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkOptions } from "../internal/options.ts";
import { checkName, findControl, type OptionValues, resolveOptions } from "./controls.ts";
import { parametersOf, type PublicKey, stateOf } from "./key.ts";
import { type Generator, type KeyType, typeOf } from "./key_type.ts";
import { type KeyTaskOptions, runTask, TASK_OPTIONS } from "./task.ts";

/**
 * Settings from which keys or parameters can be generated many times. A setting that does not fit
 * the key type is `UNSUPPORTED` at once; whether the values go together shows in `generate`.
 */
export interface GenerationContext<Options, Result> {
  /** Sets typed options, and keeps the others. `undefined` restores an option's default. */
  set(options: Partial<Options>): this;
  /** Sets one option as OpenSSL's `-pkeyopt name:value` does. */
  setString(name: string, value: string): this;
  /** Reads a typed option back, or its default. */
  get<Name extends keyof Options>(name: Name): Options[Name] | undefined;
  /** Reads an option back, or its default, under a `-pkeyopt` name. */
  getString(name: string): string | undefined;
  /** Generates with the settings as they are now. Calls may overlap. */
  generate(options?: KeyTaskOptions): Promise<Result>;
}

/** A generator, and what errors call it. */
export interface Job {
  readonly generator: Generator<unknown>;
  readonly where: string;
}

/** Generating keys of `type`. */
export function keyJob(type: KeyType): Job {
  return { generator: type.keyGenerator, where: `${type.name} key generation` };
}

/** Generating keys from a caller's parameters, or keys like theirs. */
export function keyJobFrom(source: unknown): Job {
  const type = typeOf(source);
  if (type.keyGeneratorFor) {
    const where = `key generation from ${type.name} parameters`;
    return { generator: type.keyGeneratorFor(parametersOf(source)), where };
  }
  if (stateOf(source).kind === "mac") {
    throw new SealkitError("UNSUPPORTED", `${type.name} keys have no domain parameters`);
  }
  const { generator, where } = keyJob(type);
  const defaults = { ...generator.defaults, ...type.settingsOf?.(source as PublicKey) };
  return { generator: { ...generator, defaults }, where };
}

/** Generating parameters of `type`. */
export function parameterJob({ name, parameterGenerator: generator }: KeyType): Job {
  if (generator) return { generator, where: `${name} parameter generation` };
  throw new SealkitError("UNSUPPORTED", `${name} keys have no domain parameters`);
}

/** Generates once. `options` holds the key type's options and those of the task together. */
export function generateOnce<R>({ generator, where }: Job, options?: object): Promise<R> {
  const values = resolveOptions(generator, options, ["controls", ...TASK_OPTIONS], where);
  const settings = { ...generator.defaults, ...values };
  return runTask(options ?? {}, (task) => generator.generate(settings, task) as R);
}

/** A context for `job`, with nothing set. */
export function createContext<Options, Result>(job: Job): GenerationContext<Options, Result> {
  const { generator, where } = job;
  const values: OptionValues = {};
  const read = (name: string): unknown => {
    const value = values[name] ?? (generator.defaults as OptionValues | undefined)?.[name];
    return isBytes(value) ? new Uint8Array(value) : value;
  };
  return {
    set(options) {
      const resolved = resolveOptions(generator, options, ["controls"], where);
      for (const name in options) delete values[name];
      Object.assign(values, resolved);
      return this;
    },
    setString(name, value) {
      const control = findControl(generator, name, where);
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
      if (generator.options.includes(option)) return read(option) as never;
      throw new SealkitError("UNSUPPORTED", `${where} has no option "${option}"`);
    },
    getString(name) {
      const { option, format = String } = findControl(generator, name, where);
      const value = read(option);
      if (value === undefined) return undefined;
      if (typeof value !== "object" || isBytes(value)) return format(value);
      throw new SealkitError("INVALID_ARGUMENT", `${option} cannot be set to ${typeName(value)}`);
    },
    async generate(options) {
      const task = checkOptions(options, TASK_OPTIONS, "generate");
      return await generateOnce(job, { ...values, ...task });
    },
  };
}
