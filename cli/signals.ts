// Cleaning up when a signal ends the process.
import { host, type Signal } from "./host.ts";

/** The signals that would end the process. One that nohup or a shell has set aside stays so. */
function fatalSignals(): Signal[] {
  if (host.windows) return ["SIGINT"];
  const ignored = parseInt(
    /^SigIgn:.*(\w{4})$/m.exec(host.aboutSelf("status"))?.[1] ?? "0",
    16,
  );
  const numbered = [["SIGHUP", 1], ["SIGINT", 2], ["SIGQUIT", 3], [
    "SIGTERM",
    15,
  ]] as const;
  return numbered.filter(([, number]) => !(ignored >> number - 1 & 1)).map((
    [name],
  ) => name);
}

/** Runs `cleanUp` before a signal ends the process. Returns a function that stops watching. */
export function watchSignals(cleanUp: () => void): () => void {
  const stops = fatalSignals().map((signal) =>
    host.onSignal(signal, () => {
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
