// The side that has the keys, and does the jobs.
import type { Worker } from "bullmq";
import { type TreeKeys, withTreeKeys } from "../file/tree/keys.ts";
import { checkCallback } from "../file/tree/options.ts";
import type { BucketAccess } from "../file/tree/places.ts";
import { failure } from "../file/tree/task.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkInteger, checkOptions, checkTaskOptions } from "../internal/options.ts";
import { abortable } from "../internal/pacer.ts";
import { deferred } from "../internal/promises.ts";
import { Messages, type Result } from "./messages.ts";
import { briefly, connect, type Link, type Need, needOf } from "./redis.ts";
import { doJob } from "./steps.ts";

/** A worker's keys. It takes only the jobs that it has the keys for. */
export interface WorkerKeys extends TreeKeys {}

/** Options of {@linkcode runWorker}. */
export interface WorkerOptions {
  /** How to reach the store, for jobs on an `s3://` prefix. */
  s3?: BucketAccess;
  /** How many jobs of each kind (sealing, opening, rewrapping) it holds at once; 8 by default. */
  concurrency?: number;
  /** Makes the worker take no more jobs. The call resolves once those that it holds are done. */
  signal?: AbortSignal;
  /** Told when the worker listens, when Redis goes or comes back, and when a job is refused. */
  onNotice?: (message: string) => void;
}

/** In BullMQ's terms: a dead worker's jobs go to another after about 12 seconds, up to 5 times. */
const TAKEOVER = {
  lockDuration: 10_000,
  lockRenewTime: 2500,
  stalledInterval: 1000,
  maxStalledCount: 5,
  runRetryDelay: 1000,
};

const KEY_NAMES = ["sealKeys", "openKeys", "newKeys", "newIdentities", "maxWorkFactor"] as const;

function needsMet({ sealKeys, openKeys, newKeys }: TreeKeys): Need[] {
  if (newKeys ? !openKeys : !openKeys && !sealKeys) {
    const message = "a worker needs sealKeys or openKeys, and newKeys only with openKeys";
    throw new SealkitError("INVALID_ARGUMENT", message);
  }
  const met = { seal: sealKeys, open: openKeys, rewrap: newKeys };
  return (["seal", "open", "rewrap"] as const).filter((need) => met[need]);
}

/** Says once that Redis has gone, and once that it is back. */
function watchRedis({ connection, name }: Link, notice: (message: string) => void): void {
  let away = false;
  connection.on("reconnecting", () => {
    if (!away) notice(`lost ${name}; trying again until it is back`);
    away = true;
  });
  connection.on("ready", () => {
    if (away) notice(`${name} is back`);
    away = false;
  });
}

/** Listens for each need until `signal`, and then waits for the jobs that it holds. */
async function serve(
  link: Link,
  needs: Need[],
  answer: (need: Need, id: string, sealed: unknown) => Promise<string>,
  { concurrency, signal, onNotice }: Required<Omit<WorkerOptions, "s3">>,
): Promise<void> {
  const held = new Set<Promise<unknown>>();
  const workers = needs.map((need): Worker =>
    new link.bullmq.Worker(link.queueName(need), (job) => {
      const answering = answer(need, job.id!, job.data?.sealed);
      held.add(answering);
      return answering.finally(() => held.delete(answering));
    }, { connection: link.connection, concurrency, ...TAKEOVER })
  );
  // Nearly all are about a lost connection, or a job that Redis has forgotten and will get again.
  const refusals = new Set<string>();
  for (const worker of workers) {
    worker.on("error", ({ name, message }) => {
      const reason = message.split(" ")[0];
      if (name !== "ReplyError" || refusals.has(reason)) return;
      refusals.add(reason);
      onNotice(`${link.name} refuses a command: ${message}`);
    });
  }
  watchRedis(link, onNotice);
  try {
    await abortable(Promise.all(workers.map((worker) => worker.waitUntilReady())), signal);
    onNotice(`listening to ${link.name} for jobs to ${needs.join(", ")}`);
    await abortable(deferred().promise, signal);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    const closing = Promise.allSettled(workers.map((worker) => worker.close()));
    // Closing waits for Redis too, which may be away. A job may still be on its way here.
    do {
      await Promise.allSettled(held);
      await briefly(closing);
    } while (held.size > 0);
  }
}

/**
 * Does the jobs that {@linkcode treeQueue} hands out with the same `key` and `url`, until `signal`
 * is aborted, and resolves to how many it did. It fails if Redis cannot be reached at the start,
 * and waits for it later on. Whoever has the queue key can use the worker's keys, on any file or
 * object that the worker can reach.
 */
export async function runWorker(
  key: Uint8Array,
  url: string | URL,
  keys: WorkerKeys,
  options?: WorkerOptions,
): Promise<{ jobs: number }> {
  const messages = new Messages(key);
  const given = checkOptions(options, ["s3", "concurrency", "signal", "onNotice"], "runWorker");
  const { s3, concurrency = 8, signal = new AbortController().signal, onNotice = () => {} } = given;
  checkTaskOptions({ signal });
  checkInteger(concurrency, "concurrency", 1, 1024);
  checkCallback(onNotice, "onNotice");
  return await withTreeKeys(checkOptions(keys, KEY_NAMES, "a worker's keys"), async (keys) => {
    let jobs = 0;
    async function answer(need: Need, id: string, sealed: unknown): Promise<string> {
      const job = await messages.open("job", id, sealed).then((job) => {
        if (needOf(job.task.action) === need) return job;
        throw new SealkitError("AUTH_FAILED", "a job was refused: it was moved from another queue");
      }).catch((error) => {
        onNotice(error.message);
        throw error;
      });
      // What is thrown here would reach Redis in the clear, with the names in it.
      const result: Result = await doJob(job, keys, s3)
        .then((value) => ({ value }), (error) => ({ error: failure(error).error! }));
      jobs++;
      return await messages.seal("result", id, result);
    }
    const needs = needsMet(keys);
    const link = await connect(messages, url, signal);
    await serve(link, needs, answer, { concurrency, signal, onNotice }).finally(() =>
      link.connection.disconnect()
    );
    return { jobs };
  });
}
