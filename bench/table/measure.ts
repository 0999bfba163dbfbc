// Measures one job in one host. The contenders take turns, and each figure is a median.
import { inTurns, median, roundsOr } from "../harness.ts";
import { type Direction, DIRECTIONS } from "./contender.ts";
import type { Host } from "./hosts.ts";
import { JOBS } from "./sampler.ts";

/** A figure by contender, for each direction. */
export type Figures = Record<Direction, Record<string, number>>;

/** A contender that takes this many times as long as the best of its role is measured only once. */
const FAR_BEHIND = 2;

/** Nanoseconds a call. */
export function measure(job: string, host: Host): Promise<Figures> {
  const { contenders, rounds } = JOBS[job];
  const names = Object.keys(contenders).filter((name) => {
    const { needs } = contenders[name];
    return !needs || host.has.includes(needs);
  });
  return host.visit(async (sample) => {
    const figures: Figures = { seal: {}, open: {} };
    for (const direction of DIRECTIONS) {
      const times = figures[direction];
      const take = (name: string): Promise<number> => sample([job, name, direction]);
      for (const name of names) times[name] = await take(name);
      const close = names.filter((name) =>
        names.every((other) =>
          contenders[other].role !== contenders[name].role ||
          times[name] < FAR_BEHIND * times[other]
        )
      );
      const samples = await inTurns(close, roundsOr(rounds), take);
      for (const [i, name] of close.entries()) times[name] = median(samples[i]);
    }
    return figures;
  });
}
