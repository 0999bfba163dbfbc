// Doing several things at once, without taking more from their source than there is room for.

/** Something to do, which takes `weight` of the places. */
export interface Work {
  weight: number;
  run(signal: AbortSignal): Promise<void>;
}

/**
 * Runs `works` in order of arrival, as many at once as fit into `places`. One that fails stops the
 * others, as `signal` does; a failure of their source lets them finish. It settles only when none
 * is running.
 */
export async function overlap(
  works: AsyncIterable<Work> | Iterable<Work>,
  places: number,
  signal: AbortSignal,
): Promise<void> {
  const errors: unknown[] = [];
  // Each has a signal of its own: Node warns of a leak where many listen to one.
  const running = new Set<AbortController>();
  let taken = 0;
  let wake = (): void => {};
  const oneEnds = (): Promise<void> => new Promise((resolve) => wake = resolve);
  const stop = (error: unknown): void => {
    errors.push(error);
    running.forEach((controller) => controller.abort(error));
  };
  const abort = (): void => stop(signal.reason);
  signal.throwIfAborted();
  signal.addEventListener("abort", abort);
  try {
    for await (const { weight, run } of works) {
      while (taken > 0 && taken + weight > places) await oneEnds();
      if (errors.length > 0) break;
      const controller = new AbortController();
      running.add(controller);
      taken += weight;
      run(controller.signal).catch(stop).then(() => {
        running.delete(controller);
        taken -= weight;
        wake();
      });
    }
  } catch (error) {
    errors.push(error);
  }
  while (taken > 0) await oneEnds();
  signal.removeEventListener("abort", abort);
  if (errors.length > 0) throw errors[0];
}
