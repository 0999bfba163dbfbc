// Generation with a key type that has been looked up already.
import { SealkitError } from "../internal/errors.ts";
import { checkOptions } from "../internal/options.ts";
import { type OptionValues, resolveOptions } from "./controls.ts";
import { parametersOf, type PublicKey, stateOf } from "./key.ts";
import { type Generator, type KeyType, typeOf } from "./key_type.ts";
import { type Settings, settingsIn } from "./settings.ts";
import { type KeyTaskOptions, runTask, TASK_OPTIONS } from "./task.ts";

/**
 * Settings from which keys or parameters can be generated many times. Whether the values go
 * together shows in `generate`. `onProgress` may be set like any other option.
 */
export interface GenerationContext<Options, Result> extends Settings<Options> {
  /** Sets typed options, and keeps the others. `undefined` restores an option's default. */
  set(options: Partial<Options> | Pick<KeyTaskOptions, "onProgress">): this;
  /** Reads the callback back. */
  get(name: "onProgress"): KeyTaskOptions["onProgress"];
  /** Reads a typed option back, or its default. */
  get<Name extends keyof Options>(name: Name): Options[Name] | undefined;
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
  const target = { ...generator, options: [...generator.options, "onProgress"] };
  return {
    ...settingsIn(values, target, generator.defaults, where),
    async generate(options?: KeyTaskOptions) {
      const task = checkOptions(options, TASK_OPTIONS, "generate");
      const onProgress = task.onProgress ?? values.onProgress;
      return await generateOnce(job, { ...values, ...task, onProgress });
    },
  } as GenerationContext<Options, Result>;
}
