// Cleaning up when a signal ends the process.
import { host, type Signal } from "./host.ts";

/** The signals that end a process, with their numbers. */
const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 } as const;

/** Milliseconds for a signal to reach its listener, which on Deno is by way of another thread. */
const DELIVERY = 50;

/** Waits until a signal that has been sent already has had time to reach its listener. */
export function awaitSignals(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, DELIVERY));
}

/** Runs `cleanUp` before a signal ends the process. Returns a function that stops watching. */
export function watchSignals(cleanUp: () => void): () => void {
  const ignored = parseInt(/^SigIgn:.*(\w{4})$/m.exec(host.aboutSelf("status"))?.[1] ?? "0", 16);
  const signals = host.windows ? ["SIGINT" as const] : Object.keys(SIGNALS) as Signal[];
  const stops = signals.map((signal) =>
    host.onSignal(signal, () => {
      // What nohup has set aside stays so. It still needs a listener: Deno's first one, for any
      // signal, makes all of these fatal again.
      if (ignored >> SIGNALS[signal] - 1 & 1) return;
      cleanUp();
      stopAll();
      host.die(signal);
    })
  );
  // With a listener, passing the limit on file size is a failed write instead of sudden death.
  if (!host.windows) stops.push(host.onSignal("SIGXFSZ", () => {}));
  const stopAll = (): void => stops.forEach((stop) => stop());
  return stopAll;
}
