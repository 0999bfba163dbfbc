// One large file on many workers: digests, then one plan, then parts, then complete.
import { overlap } from "../file/tree/overlap.ts";
import { isBucket } from "../file/paths.ts";
import type { Run } from "../file/tree/run.ts";
import type { Item, Outcome, Task } from "../file/tree/task.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { briefly } from "./redis.ts";

/** A file of this size or more is split. */
const LARGE = 2 ** 26;
/** About so many bytes go into one job, which has one part at the least. */
const SHARE = 2 ** 24;
/** The most jobs of one file that are in Redis at once. Each carries the whole plan. */
const WIDTH = 64;
/** The header of a file in parts fills a chunk, and the format limits its length. */
const MAX_CHUNK = 2 ** 19;

/** Only a bucket takes a file in parts, and only those of the sealed format can be made apart. */
export function isSplit({ action, to, sealing }: Task, { size }: Item): boolean {
  const { format, chunkSize = 0 } = sealing;
  return action === "seal" && size >= LARGE && isBucket(to) && format !== "age" &&
    chunkSize <= MAX_CHUNK;
}

/** How many jobs a split file has under way at once. */
export function splitWidth({ size }: Item, places: number): number {
  return Math.min(Math.ceil(size / SHARE), WIDTH, places);
}

/** Seals `item` in parts. If the plan is made twice, only the one that came back is ever used. */
export async function sealSplit(
  workers: Dispatcher,
  { sides: { task }, reach }: Run,
  item: Item,
  width: number,
  signal: AbortSignal,
): Promise<Outcome> {
  const count = await workers.call<"count">({ step: "count", task, item }, signal);
  if (count === null) return { status: "existing" };
  const each = Math.ceil(count * SHARE / item.size);
  const shares = Array.from(
    { length: Math.ceil(count / each) },
    (_, i) => Array.from({ length: Math.min(each, count - i * each) }, (_, j) => i * each + j + 1),
  );
  const forShares = (
    work: (parts: number[], signal: AbortSignal) => Promise<void>,
  ): Promise<void> =>
    overlap(shares.map((parts) => ({ weight: 1, run: (own) => work(parts, own) })), width, signal);

  const digests = new Array<Uint8Array>(count);
  await forShares(async (parts, signal) => {
    const found = await workers.call<"digests">({ step: "digests", task, item, parts }, signal);
    parts.forEach((part, i) => digests[part - 1] = found[i]);
  });
  const plan = await workers.call<"plan">({ step: "plan", task, item, digests }, signal);
  try {
    let sent = 0;
    await forShares(async (parts, signal) => {
      await workers.call<"parts">({ step: "parts", task, item, plan, parts }, signal);
      reach(item, Math.floor(item.size * (sent += parts.length) / count));
    });
    await workers.call<"complete">({ step: "complete", task, item, plan }, signal);
    return { status: "done" };
  } catch (error) {
    // Not under `signal`, which may be the very reason.
    const aborting = workers.call<"abort">({ step: "abort", task, item, plan });
    await (signal.aborted ? briefly(aborting) : aborting.catch(() => {}));
    throw error;
  }
}
