// The rows of the table: what each compares, and its floor in each host.
import type { Contender } from "./contender.ts";
import { JOBS } from "./sampler.ts";

export interface Row {
  job: string;
  title: string;
  /** The row's figure, from one direction's measurements. There is none without a peer. */
  value(figures: Record<string, number>): number | undefined;
  /** By host, the least that a ratio of speeds may be. */
  floors?: Record<string, number>;
  /** For memory, the MiB that it must stay under. */
  limit?: number;
}

/** sealkit's speed over that of the fastest of `names`. */
const over = (names: string[]): Row["value"] => (times) => {
  const others = names.filter((name) => name in times).map((name) => times[name]);
  return others.length > 0 ? Math.min(...others) / times.sealkit : undefined;
};

function against(job: string, role: Contender["role"]): Pick<Row, "job" | "value"> {
  const { contenders } = JOBS[job];
  return { job, value: over(Object.keys(contenders).filter((it) => contenders[it].role === role)) };
}

export const ROWS: Row[] = [
  {
    title: "A passphrase, against the faster of libsodium and hash-wasm",
    ...against("passphrase", "peer"),
    floors: { deno: 1, bun: 1, node: 1, chromium: 1 },
  },
  {
    title: "200 bytes, against jose",
    ...against("small", "peer"),
    floors: { deno: 1.5, bun: 3, node: 3, chromium: 0.6 },
  },
  {
    title: "64 MiB in one call, against `crypto.subtle`",
    ...against("large", "peer"),
    floors: { deno: 1, bun: 1.5, node: 1.2, chromium: 0.9 },
  },
  {
    title: "A stream, against the fastest other library",
    ...against("stream", "peer"),
    floors: { deno: 1.5, bun: 2, node: 1.5, chromium: 2 },
  },
  {
    title: "A stream, against the bare cipher",
    ...against("stream", "ceiling"),
    floors: { bun: 0.8, node: 0.8 },
  },
  {
    title: "The command on 1 GiB, against `age`",
    job: "command",
    value: over(["age"]),
    floors: { deno: 1.2, bun: 1.6, node: 1.4 },
  },
  { title: "The command on 1 GiB, against `cp`", job: "command", value: over(["cp"]) },
  ...["1 GiB", "10 GiB"].map((size): Row => ({
    title: `The command's peak memory on ${size}`,
    job: "memory",
    value: (peaks) => peaks[size],
    limit: 128,
  })),
];
