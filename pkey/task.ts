import { checkTaskOptions } from "../internal/options.ts";
import { abortable, Pacer } from "../internal/pacer.ts";
import { isPending } from "../internal/promises.ts";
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
  /** Follows the prime search. `false`, or a promise of it, stops it with an `AbortError`. */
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
  const { onProgress } = options;
  // An answer that comes as a promise stops the work as the caller's own signal would.
  const stop = onProgress && new AbortController();
  const signal = stop?.signal ?? options.signal;
  const relay = (): void => stop?.abort(options.signal!.reason);
  let unanswered = 0;
  const heed = (answer: unknown): void => {
    if (answer === false) stop!.abort(new DOMException("onProgress returned false", "AbortError"));
  };
  const task: Task = {
    pacer: new Pacer(signal),
    signal,
    provider: checkProvider(options.provider),
    observed: onProgress !== undefined,
    report(phase, count) {
      signal?.throwIfAborted();
      const answer = onProgress?.({ phase, count });
      if (isPending(answer)) {
        unanswered++;
        Promise.resolve(answer).then(heed, (error) => stop!.abort(error)).then(() => unanswered--);
      } else heed(answer);
      signal?.throwIfAborted();
    },
  };
  options.signal?.addEventListener("abort", relay);
  try {
    const result = await abortable(Promise.resolve(work(task)), signal);
    // The last answers get one turn. To wait for them would hang on a promise that never settles.
    if (unanswered > 0) await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
    return result;
  } finally {
    options.signal?.removeEventListener("abort", relay);
  }
}
