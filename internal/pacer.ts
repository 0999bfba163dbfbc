/** How long work may hold the event loop, in milliseconds. */
const SLICE = 10;
/** How many steps count as a slice where the clock stands still while code runs, as in workerd. */
const STEPS = 256;

/** Resolves on a later turn of the event loop, so that timers and I/O get to run. */
export function nextTurn(): Promise<void> {
  const { setImmediate } = globalThis as { setImmediate?: (task: () => void) => unknown };
  return new Promise((resolve) => {
    // setTimeout waits 1 to 4 ms even when nothing else is due, and a second in a background tab.
    if (setImmediate) return void setImmediate(resolve);
    if (!("isSecureContext" in globalThis)) return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/**
 * Lets a long loop share the event loop and stop on a signal:
 * `if (pacer.due) await pacer.pause();`
 */
export class Pacer {
  readonly #signal: AbortSignal | undefined;
  readonly #slice: number;
  readonly #steps: number;
  /** Unset until the first step, since loading the clock costs a short job 2 ms on Node and Bun. */
  #deadline: number | undefined;
  #lastTime: number = 0;
  #stillSteps: number = 0;

  /**
   * `slice` is in milliseconds, and `steps` stands for it where the clock stands still. Throws the
   * signal's reason if it is aborted already.
   */
  constructor(signal?: AbortSignal, slice: number = SLICE, steps: number = STEPS) {
    signal?.throwIfAborted();
    this.#signal = signal;
    this.#slice = slice;
    this.#steps = steps;
  }

  /** Whether the work has used up its slice of time. */
  get due(): boolean {
    const now = performance.now();
    this.#stillSteps = now === this.#lastTime ? this.#stillSteps + 1 : 0;
    this.#lastTime = now;
    return now >= (this.#deadline ??= now + this.#slice) || this.#stillSteps >= this.#steps;
  }

  /** Lets timers run, then throws the signal's reason if it was aborted. */
  async pause(): Promise<void> {
    await nextTurn();
    this.#signal?.throwIfAborted();
    this.#deadline = performance.now() + this.#slice;
    this.#stillSteps = 0;
  }
}

/** Settles as `work` does, or with the signal's reason as soon as it is aborted. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
