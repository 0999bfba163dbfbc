// What a worker does for each kind of job. Every step may run twice, even at the same time.
import { sourceChanged } from "../file/failures.ts";
import type { TreeKeys } from "../file/tree/keys.ts";
import { type BucketAccess, openSide } from "../file/tree/places.ts";
import type { Item, Outcome, Task } from "../file/tree/task.ts";
import { doFile, type Sides } from "../file/tree/work.ts";
import type { Bytes } from "../internal/bytes.ts";
import { decodePlan, encodePlan } from "../s3/plan/encoding.ts";
import { type Layout, partCount } from "../s3/plan/layout.ts";
import { digestParts, layoutFor, planWithDigests } from "../s3/plan/planning.ts";
import { abortUpload, completeUpload, uploadParts } from "../s3/mod.ts";
import type { ByteSource } from "../stream/engine/byte_source.ts";
import type { Job, Step } from "./messages.ts";

/** Both must exist by now: a worker that lacks the shared folder must not fill its own disk. */
async function openSides(task: Task, s3: BucketAccess | undefined): Promise<Sides> {
  const from = await openSide(task.from, "read", s3);
  return { task, from, to: task.to === task.from ? from : await openSide(task.to, "read", s3) };
}

async function doFiles(
  sides: Sides,
  keys: TreeKeys,
  items: Item[],
  signal: AbortSignal,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const item of items) outcomes.push(await doFile(sides, keys, item, { signal }));
  await sides.to.flush();
  return outcomes;
}

async function doShare(
  { task, from, to }: Sides,
  keys: TreeKeys,
  job: Job<Exclude<Step, "files">>,
  signal: AbortSignal,
): Promise<unknown> {
  const { overwrite, sealing: { cipher, chunkSize } } = task;
  const { name, size, output, context } = job.item;
  const object = to.object!(output!);
  const layout = (): Layout => layoutFor(size, object, { chunkSize });
  const reading = <T>(work: (source: ByteSource) => Promise<T>): Promise<T> =>
    from.seek(name, signal, (source) => {
      if (source.size === size) return work(source);
      return Promise.reject(
        sourceChanged(from.locate(name), "has changed size since it was listed"),
      );
    });
  switch (job.step) {
    case "count":
      return !overwrite && await to.has(output!, signal) ? null : partCount(layout());
    case "digests":
      return await reading((source) => digestParts(source, layout(), job.parts, { signal }));
    case "plan": {
      const options = { context, cipher, overwrite };
      const digests = job.digests as Bytes[];
      return encodePlan(await planWithDigests(keys.sealKeys!, layout(), digests, object, options));
    }
    case "parts":
      return await reading((source) =>
        uploadParts(decodePlan(job.plan), source, object, { parts: job.parts })
      );
    case "complete":
      return await completeUpload(decodePlan(job.plan), object, { overwrite });
    case "abort":
      return await abortUpload(decodePlan(job.plan), object);
  }
}

/** Does a job, to its end: a worker that is told to stop finishes what it holds. */
export async function doJob(
  job: Job,
  keys: TreeKeys,
  s3: BucketAccess | undefined,
): Promise<unknown> {
  const { signal } = new AbortController();
  const sides = await openSides(job.task, s3);
  return job.step === "files"
    ? await doFiles(sides, keys, job.items, signal)
    : await doShare(sides, keys, job, signal);
}
