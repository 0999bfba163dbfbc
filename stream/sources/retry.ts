// Which failures of a request are worth another try, and how long to wait before it.
import type { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import { abortable } from "../../internal/pacer.ts";

/** How long to bear with a server. */
export interface RetryOptions {
  /** How often in a row a failed request is made again; 5 by default. */
  retries?: number;
  /** The milliseconds that a server may stay silent before a request fails; 20,000 by default. */
  stallTimeout?: number;
}

/** {@linkcode RetryOptions}, checked and complete. */
export type RetryPolicy = Readonly<Required<RetryOptions>>;

/** Timers fire at once when given more than this. */
export const LONGEST_TIMER = 2 ** 31 - 1;
const FIRST_WAIT = 200;
const LONGEST_WAIT = 20_000;
/** A server that asks for a longer pause gets no further request. */
const LONGEST_RETRY_AFTER = 60_000;

/** The errors that may pass, each with the least wait that its server asked for. */
const passing = new WeakMap<object, number>();

/** Checks a caller's options, and fills in the defaults. */
export function retryPolicy({ retries = 5, stallTimeout = 20_000 }: RetryOptions): RetryPolicy {
  return {
    retries: checkInteger(retries, "retries"),
    stallTimeout: checkInteger(stallTimeout, "stallTimeout", 1, LONGEST_TIMER),
  };
}

/** Whether the same request may get a better answer later. 501 says that it never will. */
export function isTransientStatus(status: number): boolean {
  return status === 408 || status === 429 || status >= 500 && status !== 501;
}

/** `Retry-After` in milliseconds. A date is held against the server's own clock, if it shows it. */
function retryAfter(headers: Headers | undefined): number {
  const value = headers?.get("retry-after") ?? "";
  if (/^\d+$/.test(value)) return Number(value) * 1000;
  return Date.parse(value) - (Date.parse(headers?.get("date") ?? "") || Date.now()) || 0;
}

/** Marks `error` as worth another try, after the `Retry-After` in `headers`, and returns it. */
export function transient(error: SealkitError, headers?: Headers): SealkitError {
  passing.set(error, retryAfter(headers));
  return error;
}

/** Counts the failures in a row of one piece of work. */
export class Backoff {
  readonly #retries: number;
  readonly #signal: AbortSignal | undefined;
  #failures: number = 0;

  constructor({ retries }: RetryPolicy, signal?: AbortSignal) {
    this.#retries = retries;
    this.#signal = signal;
  }

  /** Waits until the next try is due. Throws `error` if it is not transient, or the last allowed. */
  async after(error: unknown): Promise<void> {
    this.#signal?.throwIfAborted();
    const asked = passing.get(error as SealkitError);
    if (asked === undefined || asked > LONGEST_RETRY_AFTER) throw error;
    if (this.#failures >= this.#retries) throw error;
    const most = Math.min(LONGEST_WAIT, FIRST_WAIT * 2 ** this.#failures++);
    // The random half keeps clients that failed together from coming back together.
    const wait = Math.max(asked, most / 2) + Math.random() * most / 2;
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      await abortable(new Promise((resolve) => timer = setTimeout(resolve, wait)), this.#signal);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Runs `attempt` until it succeeds, or {@linkcode Backoff.after} gives up. */
  async run<T>(attempt: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        await this.after(error);
      }
    }
  }

  /** Forgets the failures so far, because the work has moved on. */
  reset(): void {
    this.#failures = 0;
  }
}
