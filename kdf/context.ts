import { type Bytes, concatBytes, isBytes, typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkOptions } from "../internal/options.ts";
import type { Provider } from "../internal/providers.ts";
import { controlsOf, findParam, parseControl, type Properties } from "./controls.ts";
import { type Definition, readJob } from "./definition.ts";
import {
  checkParam,
  invalid,
  missing,
  requireLength,
  type Table,
  type Values,
  wipeSecrets,
} from "./params.ts";
import type { Kdf, KdfContext, KdfContextOptions, KdfDeriveParams, KdfParams } from "./types.ts";

type State = Record<string, unknown>;

/** Returns `value` if it is a string. */
export function checkString(value: unknown, name: string): string {
  if (typeof value === "string") return value;
  throw invalid(`${name} must be a string, not ${typeName(value)}`);
}

/** Whether the options of `where` ask for unknown parameters to be skipped. */
export function readLeniency(where: string, options?: KdfContextOptions): boolean | undefined {
  const { ignoreUnknown } = checkOptions(options, ["ignoreUnknown"], where);
  if (ignoreUnknown === undefined || typeof ignoreUnknown === "boolean") return ignoreUnknown;
  throw invalid(`ignoreUnknown must be a boolean, not ${typeName(ignoreUnknown)}`);
}

function checkRecord<T>(params: T): T {
  if (Object.prototype.toString.call(params) === "[object Object]") return params;
  throw invalid(`params must be an object, not ${typeName(params)}`);
}

function defaults(table: Table): State {
  const state: State = {};
  for (const [name, param] of Object.entries(table)) {
    if (param.default !== undefined) state[name] = checkParam(name, param, param.default);
  }
  return state;
}

function copyState(state: State): State {
  const entries = Object.entries(state);
  return Object.fromEntries(entries.map(([name, v]) => [name, isBytes(v) ? v.slice() : v]));
}

/** The implementation of {@linkcode KdfContext}. */
export class Context implements KdfContext {
  readonly #kdf: Kdf;
  readonly #definition: Definition;
  readonly #pinned: Provider | undefined;
  readonly #lenient: boolean;
  #state: State | undefined;
  #chosen: Provider | undefined;

  constructor(kdf: Kdf, definition: Definition, pinned: Provider | undefined, lenient: boolean) {
    this.#kdf = kdf;
    this.#definition = definition;
    this.#pinned = pinned;
    this.#lenient = lenient;
    this.#state = defaults(definition.params);
  }

  get kdf(): Kdf {
    return this.#kdf;
  }

  get provider(): Provider {
    return this.#chosen ?? this.#pin() ?? this.#kdf.provider;
  }

  get outputSize(): number {
    const state = this.#live() as Values<Table>;
    return this.#definition.fixedSize?.(state) ?? Infinity;
  }

  set(params: KdfParams, options?: KdfContextOptions): void {
    const lenient = readLeniency("set", options) ?? this.#lenient;
    const table = this.#definition.params;
    const changes: State = {};
    for (const [given, value] of Object.entries(checkRecord(params))) {
      const name = findParam(table, given);
      if (name === undefined) {
        if (!lenient) throw this.#unknown(given);
      } else if (value !== undefined) {
        if (name in changes) throw invalid(`${name} is given twice, under different names`);
        changes[name] = checkParam(given, table[name], value);
      }
    }
    this.#apply(changes);
  }

  setString(control: string, text: string, options?: KdfContextOptions): void {
    const lenient = readLeniency("setString", options) ?? this.#lenient;
    const state = this.#live();
    const table = this.#definition.params;
    const hex = checkString(control, "name").startsWith("hex");
    checkString(text, "value");
    const name = findParam(table, hex ? control.slice(3) : control);
    if (name === undefined) {
      if (lenient) return;
      throw this.#unknown(control);
    }
    const param = table[name];
    const parsed = parseControl(control, param, text, hex);
    let value = checkParam(control, param, parsed);
    if (isBytes(parsed)) parsed.fill(0);
    if (param.appends && state[name]) value = concatBytes(state[name] as Bytes, value as Bytes);
    this.#apply({ [name]: value });
  }

  get(given: string): Bytes | string | number | boolean | undefined {
    const state = this.#live();
    if (checkString(given, "name") === "size") return this.outputSize;
    const name = findParam(this.#definition.params, given);
    if (name === undefined) {
      if (this.#lenient) return undefined;
      throw this.#unknown(given);
    }
    const { secret, resolve } = this.#definition.params[name];
    if (secret) throw new SealkitError("UNSUPPORTED", `${given} is a secret, and cannot be read`);
    const value = state[name];
    if (resolve) return (value as { name: string } | undefined)?.name;
    return isBytes(value) ? new Uint8Array(value) : value as string | number | boolean | undefined;
  }

  async derive(length: number, params: KdfDeriveParams = {}): Promise<Bytes> {
    const { signal, onProgress, ...rest } = checkRecord(params);
    this.set(rest as KdfParams);
    const where = this.#kdf.name;
    const table = this.#definition.params;
    for (const [name, param] of Object.entries(table)) {
      if (this.#live()[name] === undefined && !param.optional) throw missing(where, name, param);
    }
    const job = readJob(where, { length, provider: this.#pin(), signal, onProgress });
    if (this.outputSize !== Infinity) requireLength(where, length, this.outputSize);
    // The work has its own copy, so the context may be changed or disposed of meanwhile.
    const values = copyState(this.#live());
    try {
      const key = await this.#definition.derive(values as Values<Table>, job);
      this.#chosen = job.chosen;
      return key;
    } finally {
      wipeSecrets(table, values);
    }
  }

  clone(): KdfContext {
    const twin = new Context(this.#kdf, this.#definition, this.#pinned, this.#lenient);
    twin.#state = copyState(this.#live());
    return twin;
  }

  reset(): void {
    wipeSecrets(this.#definition.params, this.#live());
    this.#state = defaults(this.#definition.params);
    this.#chosen = undefined;
  }

  dispose(): void {
    wipeSecrets(this.#definition.params, this.#state ?? {});
    this.#state = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #live(): State {
    if (this.#state) return this.#state;
    throw new SealkitError("INVALID_KEY", `this ${this.#kdf.name} context was disposed of`);
  }

  #pin(state: State = this.#live()): Provider | undefined {
    return (state.properties as Properties | undefined)?.provider ?? this.#pinned;
  }

  /** Takes over checked values, unless they contradict each other or those already set. */
  #apply(changes: State): void {
    const before = this.#live();
    const after = { ...before, ...changes };
    const { params, providers } = this.#definition;
    this.#definition.check?.(after as Values<Table>);
    const pin = this.#pin(after);
    if (pin && !providers.includes(pin)) throw lacks(pin, this.#kdf.name);
    const replaced = Object.keys(changes).map((name) => [name, before[name]]);
    wipeSecrets(params, Object.fromEntries(replaced));
    this.#state = after;
  }

  #unknown(name: string): SealkitError {
    const known = Object.entries(this.#definition.params).map((row) => controlsOf(...row)[0]);
    const quoted = JSON.stringify(name.slice(0, 40));
    const message = `${this.#kdf.name} has no parameter ${quoted}; it takes ${known.join(", ")}`;
    return new SealkitError("UNSUPPORTED", message);
  }
}

/** The error for a provider that does not have the KDF called `name`. */
export function lacks(provider: Provider, name: string): SealkitError {
  return new SealkitError("UNSUPPORTED", `the ${provider} provider does not have ${name} here`);
}
