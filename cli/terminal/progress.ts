// The progress bar.
import { host } from "./host.ts";
import { warn } from "./messages.ts";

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
  if (!total || done > total) return figures.slice(0, columns - 1);
  const percent = `${Math.floor(100 * done / total)}%`.padStart(4);
  const text = `${percent}  ${figures}  ${clock(Math.ceil((total - done) / speed))} left`;
  const width = Math.min(40, columns - text.length - 4);
  if (width < 5) return text.slice(0, columns - 1);
  return `[${"#".repeat(Math.floor(width * done / total)).padEnd(width, "-")}] ${text}`;
}

/** Runs `work`, which reports the bytes it has handled, with a bar if standard error is a terminal. */
export async function withProgress(
  total: number | undefined,
  work: (advance: (bytes: number) => void) => Promise<void>,
): Promise<void> {
  if (host.columns() === undefined) return await work(() => {});
  let done = 0;
  let start = 0;
  let drawn = false;
  const timer = setInterval(() => {
    const seconds = (performance.now() - start) / 1000;
    if (done === 0 || seconds < 0.1) return;
    warn(`\r${progressLine(done, total, seconds, host.columns() ?? 80)}${ERASE}`);
    drawn = true;
  }, INTERVAL);
  try {
    await work((bytes) => {
      // Time spent waiting for the first bytes, or on a passphrase, says nothing about the speed.
      if (done === 0) start = performance.now();
      done += bytes;
    });
  } finally {
    clearInterval(timer);
    if (drawn) warn(`\r${ERASE}`);
  }
}
