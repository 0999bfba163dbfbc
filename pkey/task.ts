import { checkTaskOptions } from "../internal/options.ts";
import { abortable, Pacer } from "../internal/pacer.ts";
import { checkProvider, type Provider } from "../internal/providers.ts";
import type { Awaitable, ProgressPhase, Task } from "./key_type.ts";

/** One step of a prime search. */
export interface KeyProgress {
  /** A candidate was drawn, it passed a test round, a prime was found, or a part is done. */
  readonly phase: ProgressPhase;
  /** OpenSSL's counter: which candidate, which round, or which part. */
  readonly count: number;
}

/** The options of work that can take long. */
export interface KeyTaskOptions {
  /** Stops the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Follows the prime search. Return `false` to stop it, with an `AbortError`. */
  onProgress?: (progress: KeyProgress) => unknown;
  /** Pins the provider. One that cannot do the work is `UNSUPPORTED`. */
  provider?: Provider;
}

/** The names of {@linkcode KeyTaskOptions}. */
export const TASK_OPTIONS = ["signal", "onProgress", "provider"] as const;

/** Runs `work` under a caller's signal and callback. */
export async function runTask<R>(
  options: KeyTaskOptions,
  work: (task: Task) => Awaitable<R>,
): Promise<R> {
  checkTaskOptions(options);
  const { signal, onProgress } = options;
  const result = work({
    pacer: new Pacer(signal),
    signal,
    provider: checkProvider(options.provider),
    observed: onProgress !== undefined,
    report(phase, count) {
      signal?.throwIfAborted();
      if (onProgress?.({ phase, count }) === false) {
        throw new DOMException("onProgress returned false", "AbortError");
      }
    },
  });
  return await abortable(Promise.resolve(result), signal);
}
