// The progress bar.
import { host } from "./host.ts";
import { warn } from "./messages.ts";
import { isPrompting } from "./prompt.ts";

/** Milliseconds between drawings. A job that is done before the first shows no bar. */
const INTERVAL = 250;
const ERASE = "\x1b[K";

function amount(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];
  let unit = 0;
  for (; bytes >= 1000 && unit < units.length - 1; unit++) bytes /= 1024;
  return `${bytes.toFixed(unit === 0 ? 0 : 1)} ${units[unit]}`;
}

function clock(seconds: number): string {
  const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");
  const hours = Math.floor(seconds / 3600);
  return `${hours > 0 ? `${hours}:` : ""}${two(seconds / 60 % 60)}:${two(seconds % 60)}`;
}

/** One line, shorter than `columns`, for `done` bytes of `total` after `seconds`. */
export function progressLine(
  done: number,
  total: number | undefined,
  seconds: number,
  columns: number,
): string {
  const speed = done / seconds;
  const figures = `${amount(done).padStart(9)}  ${amount(speed).padStart(9)}/s`;
  if (!total || done === 0 || done > total) return figures.slice(0, columns - 1);
  const percent = `${Math.floor(100 * done / total)}%`.padStart(4);
  const text = `${percent}  ${figures}  ${clock(Math.ceil((total - done) / speed))} left`;
  const width = Math.min(40, columns - text.length - 4);
  if (width < 5) return text.slice(0, columns - 1);
  return `[${"#".repeat(Math.floor(width * done / total)).padEnd(width, "-")}] ${text}`;
}

/** How far a job has come. */
export interface Progress {
  readonly bytes: number;
  readonly total?: number;
  /** What stands before the bar, such as a count of files. */
  readonly label?: string;
}

/**
 * Runs `work`. If standard error is a terminal, it gets a function to report to, and a bar is drawn.
 * `total` serves where the reports have none.
 */
export async function withProgress<T>(
  total: number | undefined,
  work: (onProgress?: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  if (host.columns() === undefined) return await work();
  let first: (Progress & { time: number }) | undefined;
  let last: Progress;
  let drawn = false;
  const timer = setInterval(() => {
    const seconds = first ? (performance.now() - first.time) / 1000 : 0;
    if (seconds < 0.1 || isPrompting() || last.bytes === 0 && !last.label) return;
    const { bytes, label = "" } = last;
    // A resumed upload starts with bytes that took no time.
    const pace = bytes > first!.bytes ? seconds * bytes / (bytes - first!.bytes) : seconds;
    const columns = (host.columns() ?? 80) - label.length;
    warn(`\r${label}${progressLine(bytes, last.total ?? total, pace, columns)}${ERASE}`);
    drawn = true;
  }, INTERVAL);
  try {
    return await work((progress) => {
      // Time spent waiting for the first bytes, or on a passphrase, says nothing about the speed.
      first ??= { ...progress, time: performance.now() };
      last = progress;
    });
  } finally {
    clearInterval(timer);
    if (drawn) warn(`\r${ERASE}`);
  }
}
