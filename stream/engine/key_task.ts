// What the engine tells a format while that works on keys.

/** The stream or call that a header is written or read for. */
export interface KeyTask {
  /** Aborted when the stream fails or is cancelled. */
  readonly signal: AbortSignal;
  /** Whether it is one short message, which the provider for single messages does soonest. */
  readonly brief?: boolean;
  /** The same as `signal.throwIfAborted()`, where a signal is made only when it is asked for. */
  throwIfAborted(): void;
}

/** The task of a call that has a signal of its own, or none. */
export function keyTask(signal: AbortSignal = new AbortController().signal): KeyTask {
  return { signal, throwIfAborted: () => signal.throwIfAborted() };
}
