// Cleaning up when a signal ends the process.
import { removeTemporaries } from "../../file/output.ts";
import { deferred } from "../../internal/promises.ts";
import { runtime } from "../../internal/runtime.ts";
import { host } from "./host.ts";

/**
 * The signals that end a process, with their numbers on Linux. Left out are those of a crash, after
 * which no JavaScript can run, and the real-time ones, for which no runtime has listeners.
 */
const SIGNALS: Record<string, number> = {
  ...{ SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTRAP: 5, SIGABRT: 6, SIGUSR1: 10, SIGUSR2: 12 },
  ...{ SIGALRM: 14, SIGTERM: 15, SIGSTKFLT: 16, SIGXCPU: 24, SIGVTALRM: 26, SIGPROF: 27 },
  // Bun's garbage collector stops its threads with SIGPWR.
  ...{ SIGIO: 29, SIGSYS: 31, ...runtime() !== "bun" && { SIGPWR: 30 } },
};

/** Milliseconds for a signal to reach its listener, which on Deno is by way of another thread. */
const DELIVERY = 50;

/** Work that is watched over. */
interface Job {
  readonly stop: AbortController;
  /** For work that gets time to wind up after a signal: settles once it has. */
  readonly ended?: Promise<void>;
}

/** How work meets a signal. */
export interface SignalOptions {
  /** The process ends once the work has, or on a second signal. Otherwise it ends at once. */
  windsUp?: boolean;
  /** The signals that ask the work to stop, which then ends the command in the ordinary way. */
  stopsOn?: readonly string[];
}

const jobs = new Map<Job, SignalOptions>();
let unwatch = (): void => {};
let ending: Promise<never> | undefined;

/** Waits until a signal that has been sent already has reached its listener, if there is one. */
export async function awaitSignals(): Promise<void> {
  if (jobs.size > 0) await new Promise((resolve) => setTimeout(resolve, DELIVERY));
}

function die(signal: string): never {
  removeTemporaries();
  unwatch();
  if (!host.windows) host.raise(signal);
  return host.exit(128 + SIGNALS[signal]);
}

/** Aborts all work, whose listeners clean up, and ends the process as `signal` would have. */
export function interrupt(signal: string): Promise<never> {
  if (ending) die(signal);
  const all = [...jobs.keys()];
  const asks = all.length > 0 &&
    all.every((job) => !job.stop.signal.aborted && jobs.get(job)!.stopsOn?.includes(signal));
  for (const { stop } of all) stop.abort(new Error(`stopped by ${signal}`));
  if (asks) return deferred<never>().promise;
  const waits = all.flatMap(({ ended }) => ended ?? []);
  return waits.length === 0 ? die(signal) : ending = Promise.all(waits).then(() => die(signal));
}

function watch(): () => void {
  const ignored = parseInt(/^SigIgn:.*(\w{8})$/m.exec(host.aboutSelf("status"))?.[1] ?? "0", 16);
  // What nohup has set aside stays so. It still needs a listener: Deno's first one, for any signal,
  // makes all of these fatal again.
  const listeners = Object.entries(host.windows ? { SIGINT: 2 } : SIGNALS).map(([name, number]) =>
    [name, () => void (ignored >> number - 1 & 1 || interrupt(name))] as const
  );
  // With a listener, passing the limit on file size is a failed write instead of sudden death.
  const stops = [...listeners, ["SIGXFSZ", () => {}] as const].flatMap(([name, listener]) => {
    try {
      return host.onSignal(name, listener);
    } catch {
      // This system does not have the signal.
      return [];
    }
  });
  return () => stops.splice(0).forEach((stop) => stop());
}

/** Runs `work` with an `AbortSignal` that is aborted before a signal ends the process. */
export async function withSignals<T>(
  work: (signal: AbortSignal) => Promise<T>,
  options: SignalOptions = {},
): Promise<T> {
  const end = deferred<void>();
  const job: Job = {
    stop: new AbortController(),
    ended: options.windsUp ? end.promise : undefined,
  };
  if (jobs.size === 0) unwatch = watch();
  jobs.set(job, options);
  try {
    return await work(job.stop.signal);
  } finally {
    end.resolve();
    await ending;
    jobs.delete(job);
    if (jobs.size === 0) unwatch();
  }
}
