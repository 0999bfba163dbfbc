// Takes an operation from a caller's key and options to the provider that does the work.
import { borrowBytes, type Bytes, checkBytes, copyBytes, isBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { isPending } from "../internal/promises.ts";
import { type Provider, providerOrder } from "../internal/providers.ts";
import { type OptionValues, resolveOptions } from "./controls.ts";
import { type KeyState, publicKeyOf, stateOf, wrongKind } from "./key.ts";
import { type Awaitable, type Backends, type Operation, typeOf } from "./key_type.ts";
import type { OperationName } from "./signatures.ts";

type Run = (first: unknown, second?: unknown) => unknown;

/** The providers that may take a job, best first, and the error for when none does. */
export interface Candidates<R> {
  readonly backends: Backends<R>;
  readonly order: readonly Provider[];
  refusal(cause: unknown): SealkitError;
}

/** An operation with one key and one set of options. */
export interface Plan extends Candidates<Run> {
  readonly borrows: boolean;
  chosen?: { readonly provider: Provider; readonly run: Run };
}

/** How many sets of options are remembered for a key. */
const MAX_PLANS = 32;

/** The first provider that takes the job, and what it gave. `cause` is an earlier refusal. */
export async function firstProvider<R>(
  { backends, order, refusal }: Candidates<R>,
  cause?: unknown,
): Promise<{ provider: Provider; run: R }> {
  for (const provider of order) {
    try {
      const run = await backends[provider]?.();
      if (run !== undefined) return { provider, run };
    } catch (error) {
      // A verdict on the key or the options is the same for every provider.
      if (error instanceof SealkitError && error.code !== "UNSUPPORTED") throw error;
      cause = error;
    }
  }
  throw refusal(cause);
}

/** A name that only equal options share, or undefined for options that are not plain data. */
function planName(operation: string, options: unknown): string | undefined {
  if (options === undefined) return operation;
  if (options === null || Object.getPrototypeOf(options) !== Object.prototype) return undefined;
  let name = operation;
  for (const option in options) {
    const value = (options as OptionValues)[option];
    const kind = typeof value;
    let text: string;
    if (kind !== "object" && kind !== "function") text = String(value);
    else if (isBytes(value) && value.length <= 256) text = checkBytes(value, option).join();
    else if (Array.isArray(value) && value.every((item) => typeof item === "string")) {
      text = JSON.stringify(value);
    } else return undefined;
    name += `|${option}|${kind}${text.length}|${text}`;
  }
  return name;
}

function newPlan(name: OperationName, key: unknown, state: KeyState, options: unknown): Plan {
  const { cryptoKey } = state;
  const type = typeOf(key);
  const operation = type[name] as Operation<unknown, Run> | undefined;
  if (!operation) throw new SealkitError("UNSUPPORTED", `${type.name} keys cannot ${name}`);
  if (state.kind === "public" && needsSecret(name) || state.kind === "parameters") {
    throw wrongKind(needsSecret(name) ? "a private key is" : "a public key is", state);
  }
  const where = `${type.name} ${name}`;
  const values = resolveOptions(operation, options as object, ["provider", "controls"], where);
  const pinned = (options as { provider?: Provider } | undefined)?.provider;
  const order = providerOrder(type.workload, pinned);
  const who = pinned ? `the ${pinned} provider` : "this runtime";
  const what = cryptoKey ? "a non-extractable CryptoKey of these usages" : "this key";
  return {
    backends: operation.prepare(key, values),
    order: cryptoKey ? order.filter((provider) => provider === "webcrypto") : order,
    borrows: operation.borrows === true,
    refusal: (cause) =>
      new SealkitError("UNSUPPORTED", `${who} cannot do ${where} with ${what} and these options`, {
        cause,
      }),
  };
}

function needsSecret(name: OperationName): boolean {
  return name === "sign" || name === "decrypt" || name === "derive" || name === "decapsulate";
}

/** Checks the key and the options, unless they have been seen together before. */
export function planOf(name: OperationName, key: unknown, options: unknown): Plan {
  let state = stateOf(key);
  if (state.kind === "private" && !needsSecret(name) && typeOf(key)[name]) {
    state = stateOf(key = publicKeyOf(key));
  }
  let plans = state.cache.get("plans") as Map<string, Plan> | undefined;
  if (!plans) state.cache.set("plans", plans = new Map());
  const slot = planName(name, options);
  if (slot === undefined) return newPlan(name, key, state, options);
  let plan = plans.get(slot);
  if (!plan) {
    plan = newPlan(name, key, state, options);
    if (plans.size >= MAX_PLANS) plans.clear();
    plans.set(slot, plan);
  }
  return plan;
}

/** A caller's bytes for `execute`: borrowed if the work is done before it returns, else a copy. */
export function inputOf(plan: Plan, value: unknown, name: string): Bytes {
  const immediate = plan.borrows && plan.chosen && plan.chosen.provider !== "webcrypto";
  return immediate ? borrowBytes(value, name) : copyBytes(value, name);
}

/** The provider that `plan` runs on. */
export async function choose(plan: Plan): Promise<NonNullable<Plan["chosen"]>> {
  return plan.chosen ??= await firstProvider(plan);
}

/** Does the work. A provider that refuses this input is passed over, for this call only. */
export function execute<R>(plan: Plan, first: unknown, second?: unknown): Awaitable<R> {
  if (!plan.chosen) return choose(plan).then(() => execute<R>(plan, first, second));
  const { provider, run } = plan.chosen;
  try {
    const result = run(first, second) as Awaitable<R>;
    if (!isPending(result)) return result;
    return result.catch((error) => retry<R>(plan, provider, error, first, second));
  } catch (error) {
    return retry<R>(plan, provider, error, first, second);
  }
}

async function retry<R>(
  plan: Plan,
  refused: Provider,
  error: unknown,
  ...inputs: unknown[]
): Promise<R> {
  if (error instanceof SealkitError) throw error;
  const [first, second] = inputs.map((input) => isBytes(input) ? new Uint8Array(input) : input);
  const rest = { ...plan, order: plan.order.slice(plan.order.indexOf(refused) + 1) };
  return await execute<R>({ ...rest, chosen: await firstProvider(rest, error) }, first, second);
}
