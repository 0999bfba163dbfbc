// The side that lists a tree and hands out its files. It has no key but the queue's.
import type { FilePath } from "../file/paths.ts";
import {
  type AnyOptions,
  checkCallback,
  checkTreeOptions,
  type SealTreeOptions,
  type TreeOptions,
} from "../file/tree/options.ts";
import { overlap, type Work } from "../file/tree/overlap.ts";
import { type Request, type Run, runTree } from "../file/tree/run.ts";
import type { Item, Outcome, TreeSummary } from "../file/tree/task.ts";
import { thrownOutcome } from "../file/tree/work.ts";
import { checkInteger, checkOptions } from "../internal/options.ts";
import { Dispatcher } from "./dispatcher.ts";
import { Messages } from "./messages.ts";
import { connect, needOf, redisAddress } from "./redis.ts";
import { isSplit, sealSplit, splitWidth } from "./split.ts";

/** Options of {@linkcode treeQueue}. */
export interface QueueOptions {
  /**
   * Milliseconds to wait while Redis is down or no worker takes the jobs, before a call fails with
   * `HTTP_ERROR`; 30,000 by default. A job that a worker holds may take any time.
   */
  timeout?: number;
  /** Told what is being waited for, once that has lasted three seconds. */
  onNotice?: (message: string) => void;
}

/**
 * The calls of `sealkit/file` on trees, done by workers with their keys. `concurrency` is the most
 * jobs that a call has in Redis at once, 256 by default. Each call has its own connections.
 */
export interface TreeQueue {
  /** Seals to the workers' `sealKeys`. */
  sealTree(from: FilePath, to: FilePath, options?: SealTreeOptions): Promise<TreeSummary>;
  /** Opens with the workers' `openKeys`. */
  openTree(
    from: FilePath,
    to: FilePath,
    options?: TreeOptions & Pick<SealTreeOptions, "overwrite">,
  ): Promise<TreeSummary>;
  /** Verifies with the workers' `openKeys`. */
  verifyTree(from: FilePath, options?: TreeOptions): Promise<TreeSummary>;
  /** Gives the files from the workers' `openKeys` to their `newKeys`. */
  rewrapTree(from: FilePath, options?: TreeOptions): Promise<TreeSummary>;
}

const PLACES = 256;
/** The most that one job takes on, unless it is one file. */
const BATCH = { files: 32, bytes: 2 ** 23 };

/** Batches start small and grow, so that a small tree too is shared among the workers. */
async function* batches(items: AsyncIterable<Item>): AsyncGenerator<Item[]> {
  let batch: Item[] = [];
  let bytes = 0;
  let made = 0;
  for await (const item of items) {
    if (item.size >= BATCH.bytes) {
      yield [item];
      continue;
    }
    bytes += item.size;
    if (batch.push(item) < Math.min(BATCH.files, ++made / 32) && bytes < BATCH.bytes) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

async function* jobsOf(run: Run, workers: Dispatcher, places: number): AsyncGenerator<Work> {
  const { task } = run.sides;
  for await (const items of batches(run.items)) {
    const split = isSplit(task, items[0]);
    const weight = split ? splitWidth(items[0], places) : 1;
    const ask = async (signal: AbortSignal): Promise<Outcome[]> =>
      split
        ? [await sealSplit(workers, run, items[0], weight, signal)]
        : await workers.call<"files">({ step: "files", task, items }, signal);
    yield {
      weight,
      async run(signal): Promise<void> {
        const outcomes = await ask(signal).catch((error) => {
          workers.throwIfGivenUp();
          return items.map(() => thrownOutcome(error, signal));
        });
        for (const [i, item] of items.entries()) await run.settle(item, outcomes[i]);
      },
    };
  }
}

/**
 * Names the workers that listen to the Redis at `url` with the same 32-byte `key`. It connects only
 * once a call has work for them.
 */
export function treeQueue(key: Uint8Array, url: string | URL, options?: QueueOptions): TreeQueue {
  const messages = new Messages(key);
  const { timeout = 30_000, onNotice } = checkOptions(
    options,
    ["timeout", "onNotice"],
    "treeQueue",
  );
  checkInteger(timeout, "timeout", 1);
  checkCallback(onNotice, "onNotice");
  redisAddress(url);

  async function perform(run: Run): Promise<void> {
    const { sides: { task, to }, signal, concurrency = PLACES } = run;
    const link = await connect(messages, url, signal);
    const workers = new Dispatcher(link, messages, needOf(task.action), { timeout, onNotice });
    try {
      to.create(task.action === "open");
      await overlap(jobsOf(run, workers, concurrency), concurrency, signal);
    } finally {
      await workers.close();
      link.connection.disconnect();
    }
  }

  const start = async (request: Request, options?: AnyOptions): Promise<TreeSummary> =>
    await runTree(request, checkTreeOptions(request.action, options), perform);
  return {
    sealTree: (from, to, options) => start({ action: "seal", from, to }, options),
    openTree: (from, to, options) => start({ action: "open", from, to }, options),
    verifyTree: (from, options) => start({ action: "verify", from }, options),
    rewrapTree: (from, options) => start({ action: "rewrap", from }, options),
  };
}
