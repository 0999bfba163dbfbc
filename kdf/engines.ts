// Runs a password KDF on the best provider that accepts its parameters.
import { type Bytes, equalBytes } from "../internal/bytes.ts";
import { isRangeError, SealkitError } from "../internal/errors.ts";
import { abortable } from "../internal/pacer.ts";
import { passesSelfTest, type Provider, providerOrder } from "../internal/providers.ts";
import { builtinModule } from "../internal/runtime.ts";
import type { Job } from "./definition.ts";

/** The implementations of one password KDF, whose parameters are `V`. */
export interface Engines<V> {
  readonly workload: "pbkdf2" | "scrypt" | "argon2";
  /** Names the variant, in errors and for the self-test. */
  readonly name: string;
  /** Cheap parameters on which a native engine must agree with noble before it is trusted. */
  probe(provider: Provider): V;
  readonly node: (values: V, length: number) => Promise<Bytes>;
  readonly webcrypto?: (values: V, length: number) => Promise<Bytes>;
  readonly ffi?: undefined;
  readonly wasm?: (values: V, length: number, signal?: AbortSignal) => Promise<Bytes>;
  /** Shares the event loop, and calls `step`, which may throw, as it goes. */
  noble(values: V, length: number, step?: (fraction: number) => void): Promise<Bytes>;
}

/**
 * How many milliseconds noble works between turns of the event loop. It waits on a timer of 1 to
 * 4 ms each turn, so its default of 10 would add a tenth or more to the time.
 */
export const NOBLE_SLICE = 25;

/** The providers of `workload` that this runtime has, best first, judged by their functions. */
export function presentProviders(workload: Engines<unknown>["workload"]): Provider[] {
  const host = globalThis as { SubtleCrypto?: { supports?(use: string, name: string): boolean } };
  const present: Partial<Record<Provider, unknown>> = {
    noble: true,
    wasm: "WebAssembly" in globalThis,
    node: (builtinModule("crypto") as Record<string, unknown> | undefined)?.[workload],
    webcrypto: workload === "argon2"
      ? host.SubtleCrypto?.supports?.("importKey", "Argon2id")
      : workload === "pbkdf2" && globalThis.crypto?.subtle,
  };
  return providerOrder(workload).filter((provider) => present[provider]);
}

/** Awaits a function of Node's crypto module that takes a callback. */
export function fromCallback(
  start: (done: (error: Error | null, key: Uint8Array) => void) => void,
): Promise<Bytes> {
  return new Promise((resolve, reject) =>
    start((error, key) => {
      if (error) return reject(error);
      resolve(new Uint8Array(key));
      key.fill(0);
    })
  );
}

/** Reports progress for `job` in steps of at least a thousandth, and stops on its signal. */
export function stepper(job: Job): (fraction: number) => void {
  let reported = 0;
  return (fraction) => {
    job.signal?.throwIfAborted();
    if (fraction < reported + 0.001 || fraction >= 1) return;
    job.onProgress?.(reported = fraction);
  };
}

/** Runs `work` between the first and the last report of progress. */
export async function withProgress(job: Job, work: () => Promise<Bytes>): Promise<Bytes> {
  job.onProgress?.(0);
  job.signal?.throwIfAborted();
  const key = await work();
  job.signal?.throwIfAborted();
  job.onProgress?.(1);
  return key;
}

interface Scheduler {
  postTask?<T>(task: () => Promise<T>, options: { priority: string }): Promise<T>;
}

/**
 * In browsers noble gives way with `scheduler.yield()`, which resumes ahead of timers and messages
 * and so starves them, unless the task that it continues has background priority.
 */
function inBackground<T>(work: () => Promise<T>): Promise<T> {
  const { scheduler } = globalThis as { scheduler?: Scheduler };
  return scheduler?.postTask?.(work, { priority: "background" }) ?? work();
}

async function runNoble<V>(engines: Engines<V>, values: V, job: Job): Promise<Bytes> {
  const step = stepper(job);
  let inStep = false;
  const watched = (fraction: number): void => {
    inStep = true;
    step(fraction);
    inStep = false;
  };
  try {
    const report = job.signal || job.onProgress ? watched : undefined;
    return await inBackground(() => engines.noble(values, job.length, report));
  } catch (cause) {
    // What a step throws is the caller's own. The parameters were checked, so any other
    // RangeError is an allocation that failed.
    if (inStep || !isRangeError(cause)) throw cause;
    const message = `this runtime cannot give ${engines.name} the memory that it needs`;
    throw new SealkitError("LIMIT_EXCEEDED", message, { cause });
  }
}

async function runFirst<V>(engines: Engines<V>, values: V, job: Job): Promise<Bytes> {
  let cause: unknown;
  for (const provider of providerOrder(engines.workload, job.provider)) {
    job.chosen = provider;
    if (provider === "noble") return await runNoble(engines, values, job);
    const native: Engines<V>["wasm"] = engines[provider];
    const trusted = native && await passesSelfTest(`${provider} ${engines.name}`, async () => {
      const probe = engines.probe(provider);
      return equalBytes(await native(probe, 72), await engines.noble(probe, 72));
    });
    job.signal?.throwIfAborted();
    if (!trusted) continue;
    try {
      return await abortable(native(values, job.length, job.signal), job.signal);
    } catch (refusal) {
      job.signal?.throwIfAborted();
      cause = refusal;
    }
  }
  const problem = cause ? "refuses these parameters of" : "does not have";
  const message = `the ${job.provider} provider ${problem} ${engines.name} on this runtime`;
  throw new SealkitError("UNSUPPORTED", message, { cause });
}

/** Derives with the first provider that works; a native refusal falls to the next. */
export function runEngines<V>(engines: Engines<V>, values: V, job: Job): Promise<Bytes> {
  return withProgress(job, () => runFirst(engines, values, job));
}

/** Refuses a derivation that needs more than `limit` bytes, before anything is allocated. */
export function limitMemory(name: string, needed: number, limit: number): void {
  if (needed <= limit) return;
  throw new SealkitError(
    "LIMIT_EXCEEDED",
    `${name} needs ${needed} bytes of memory, but maxMemory (maxmem_bytes) allows ${limit}`,
  );
}
