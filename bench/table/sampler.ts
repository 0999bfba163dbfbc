// The part of the table that runs inside a host. It needs only what a page has.
import { nextTurn } from "../../internal/pacer.ts";
import type { Calls, Direction, Job } from "./contender.ts";
import { LARGE_MESSAGE, PASSPHRASE, SMALL_MESSAGE } from "./one_call.ts";
import { STREAM } from "./streams.ts";

export const JOBS: Record<string, Job> = {
  passphrase: PASSPHRASE,
  small: SMALL_MESSAGE,
  large: LARGE_MESSAGE,
  stream: STREAM,
};

export type Request = [job: string, contender: string, direction: Direction];

const prepared = new Map<string, Calls>();

/** The mean nanoseconds of a call, over at least `slice` milliseconds. */
async function repeat(call: () => unknown, slice: number): Promise<number> {
  const start = performance.now();
  for (let count = 0, batch = 1;;) {
    for (let i = 0; i < batch; i++, count++) await call();
    // A program lets its runtime free memory between jobs, and workerd moves its clock only then.
    await nextTurn();
    const elapsed = performance.now() - start;
    if (elapsed >= slice) return elapsed * 1e6 / count;
    if (elapsed < slice / 8) batch *= 2;
  }
}

/** One sample, in nanoseconds a call. */
export async function sample([job, name, direction]: Request): Promise<number> {
  const { contenders, warmUp, slice } = JOBS[job];
  if (!prepared.has(name)) prepared.set(name, await contenders[name].prepare());
  const call = prepared.get(name)![direction];
  if (warmUp > 0) await repeat(call, warmUp);
  return repeat(call, slice);
}
