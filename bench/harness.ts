// Interleaved measurement: every contender runs once a round, so that drift in the machine's speed
// falls on all of them alike. Results are medians over the rounds.
import { measure } from "mitata";
import process from "node:process";

export type Contenders = Record<string, () => unknown>;

export interface CompareOptions {
  /** Bytes handled by one call; the table then shows MB/s. */
  bytes?: number;
  /** Rounds of measurement. `SEALKIT_BENCH_ROUNDS` overrides it. */
  rounds?: number;
  /** Milliseconds that each contender gets in a round; it is always called at least once. */
  slice?: number;
}

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function duration(nanoseconds: number): string {
  if (nanoseconds < 1e6) return `${(nanoseconds / 1e3).toFixed(2)} µs`;
  return `${(nanoseconds / 1e6).toFixed(1)} ms`;
}

/** Prints one line of a table. */
export function row(name: string, figure: string, note: string = ""): void {
  console.log(`  ${name.padEnd(44)}${figure.padStart(12)}${note}`);
}

/** The mean nanoseconds of a call, over `slice` milliseconds. */
export async function timeOf(call: () => unknown, slice: number): Promise<number> {
  const options = { min_cpu_time: slice * 1e6, min_samples: 1, batch_samples: 64, gc: false };
  return (await measure(call, options)).avg;
}

/** Each name's samples, one a round. A different name goes first from round to round. */
export async function inTurns(
  names: readonly string[],
  rounds: number,
  sample: (name: string) => number | Promise<number>,
): Promise<number[][]> {
  const samples: number[][] = names.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      const i = (turn + round) % names.length;
      samples[i].push(await sample(names[i]));
    }
  }
  return samples;
}

/** Prints nanoseconds a call by name: as MB/s if a call handles `bytes`. */
export function printTimes(title: string, times: Record<string, number>, bytes?: number): void {
  console.log(`\n${title}`);
  for (const [name, time] of Object.entries(times)) {
    row(name, bytes ? `${(bytes * 1e3 / time).toFixed(0)} MB/s` : duration(time));
  }
}

/** `rounds`, unless `SEALKIT_BENCH_ROUNDS` overrides it. */
export function roundsOr(rounds: number): number {
  return Number(process.env.SEALKIT_BENCH_ROUNDS ?? rounds);
}

/** Measures and prints the contenders, and returns each one's median nanoseconds per call. */
export function compare(
  title: string,
  contenders: Contenders,
  { slice = 60, ...options }: CompareOptions = {},
): Promise<Record<string, number>> {
  const sample = (name: string): Promise<number> => timeOf(contenders[name], slice);
  return interleave(title, Object.keys(contenders), sample, options);
}

/** {@linkcode compare} for contenders that `sample` measures in a way of its own. */
export async function interleave(
  title: string,
  names: readonly string[],
  sample: (name: string) => Promise<number>,
  { bytes, rounds = 7 }: CompareOptions = {},
): Promise<Record<string, number>> {
  const samples = await inTurns(names, roundsOr(rounds), sample);
  const times = Object.fromEntries(names.map((name, i) => [name, median(samples[i])]));
  printTimes(title, times, bytes);
  return times;
}

/** Prints a ratio beside its target, which is a floor (`atLeast`) or a cap (`atMost`). */
export function ratio(
  label: string,
  value: number,
  { atLeast, atMost }: { atLeast?: number; atMost?: number } = {},
): void {
  const met = value >= (atLeast ?? 0) && value <= (atMost ?? Infinity);
  const target = atLeast ? `at least ${atLeast}` : atMost ? `at most ${atMost}` : undefined;
  const verdict = target ? ` (target ${target}: ${met ? "met" : "MISSED"})` : "";
  console.log(`  -> ${label}: ${value.toFixed(2)}x${verdict}`);
}
