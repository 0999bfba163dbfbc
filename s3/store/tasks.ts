import { abortable } from "../../internal/pacer.ts";
import { type Deferred, deferred } from "../../internal/promises.ts";

/** Work that runs side by side, up to a limit. The first failure stops the rest. */
export interface Tasks {
  /** Aborted by the first failure, or by the caller's signal. */
  readonly signal: AbortSignal;
  /** Starts `task` once there is room. Calls must not overlap. */
  start(task: () => Promise<void>): Promise<void>;
}

/** Runs `work`, and waits for the tasks that it starts. None is still running when this settles. */
export async function withTasks(
  limit: number,
  outer: AbortSignal | undefined,
  work: (tasks: Tasks) => Promise<void>,
): Promise<void> {
  outer?.throwIfAborted();
  const stop = new AbortController();
  const { signal } = stop;
  const abort = (): void => stop.abort(outer?.reason);
  const fail = (reason: unknown): void => stop.abort(reason);
  const running = new Set<Promise<unknown>>();
  let room: Deferred<void> | undefined;

  async function start(task: () => Promise<void>): Promise<void> {
    while (running.size >= limit) await (room = deferred<void>()).promise;
    signal.throwIfAborted();
    const done: Promise<unknown> = task().catch(fail).then(() => {
      running.delete(done);
      room?.resolve();
    });
    running.add(done);
  }

  outer?.addEventListener("abort", abort);
  // `work` may be waiting for input that never comes.
  await abortable((async () => await work({ signal, start }))(), signal).catch(fail);
  await Promise.all(running);
  outer?.removeEventListener("abort", abort);
  signal.throwIfAborted();
}

/** Runs `task` for each item, `concurrency` at a time. */
export function forEach<T>(
  items: Iterable<T>,
  { concurrency, signal }: { concurrency: number; signal?: AbortSignal },
  task: (item: T, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  return withTasks(concurrency, signal, async (tasks) => {
    for (const item of items) await tasks.start(() => task(item, tasks.signal));
  });
}

/** Runs `work` with a signal that follows `signal` only after `delay` milliseconds. */
export async function withGrace<T>(
  signal: AbortSignal | undefined,
  delay: number,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const late = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const wait = (): void => void (timer = setTimeout(() => late.abort(signal?.reason), delay));
  if (signal?.aborted) wait();
  signal?.addEventListener("abort", wait);
  try {
    return await work(late.signal);
  } finally {
    signal?.removeEventListener("abort", wait);
    clearTimeout(timer);
  }
}
