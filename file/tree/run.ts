// One run over a tree: its sides, its listing and its count. Who does the files is left open.
import { copyBytesOrText } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { FilePath } from "../paths.ts";
import { type Entry, outputName, plainName, refuseRivals } from "./names.ts";
import type { AnyOptions } from "./options.ts";
import { overlap, type Work } from "./overlap.ts";
import { openSide } from "./places.ts";
import { Tally } from "./tally.ts";
import { type Action, failure, type Item, type Outcome, type TreeSummary } from "./task.ts";
import { previewFile, type Sides } from "./work.ts";

/** A run that is under way. */
export interface Run {
  sides: Sides;
  /** The files to do. The listing goes on only as they are taken. */
  items: AsyncIterable<Item>;
  concurrency: number | undefined;
  signal: AbortSignal;
  /** Takes the bytes of a file that have been handled so far. */
  reach(item: Item, bytes: number): void;
  /** Takes the outcome of each item, once. It throws if the run cannot go on. */
  settle(item: Item, outcome: Outcome): Promise<void>;
}

/** What is to be done where. Only the actions with outputs look at `to`. */
export interface Request {
  action: Action;
  from: FilePath;
  to?: FilePath;
}

const PLACES = 16;
/** A file of this size fills its buffers, and in a bucket has four parts under way. */
const LARGE = { size: 2 ** 23, weight: 4 };
/** What a store says of one file here, it would say of all. */
const HOPELESS = ["NoSuchBucket", "InvalidAccessKeyId", "SignatureDoesNotMatch"];

/** Does the files of a run in this process, several at once. */
export function eachFile(
  { items, concurrency = PLACES, signal, settle }: Run,
  work: (item: Item, signal: AbortSignal) => Promise<Outcome>,
): Promise<void> {
  async function* works(): AsyncGenerator<Work> {
    for await (const item of items) {
      yield {
        weight: item.size < LARGE.size ? 1 : LARGE.weight,
        run: async (signal) => await settle(item, await work(item, signal)),
      };
    }
  }
  return overlap(works(), concurrency, signal);
}

async function openRequest({ action, ...places }: Request, options: AnyOptions): Promise<Sides> {
  const { s3, overwrite = false, format, armor, workFactor, cipher, chunkSize } = options;
  const from = await openSide(places.from, "read", s3);
  const writes = action === "seal" || action === "open";
  const to = writes ? await openSide(places.to!, "write", s3) : from;
  if (writes && to.root.startsWith(from.root)) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `the destination ${to.root} is ${to.root === from.root ? "" : "inside "}the source; ` +
        "choose one outside it",
    );
  }
  const sealing = { format, armor: armor || undefined, workFactor, cipher, chunkSize };
  return { from, to, task: { action, from: from.root, to: to.root, overwrite, sealing } };
}

/** What gives each file's context. A function that gives none must not pass for the empty one. */
function contextSource({ context }: AnyOptions): (name: string) => Uint8Array | undefined {
  if (typeof context === "function") {
    return (name) => copyBytesOrText(context(name), "the result of context()");
  }
  const bytes = context === undefined ? undefined : copyBytesOrText(context, "context");
  return () => bytes;
}

/** Lists the source, settles what needs no work, and has `perform` do the rest. */
export async function runTree(
  request: Request,
  options: AnyOptions,
  perform: (run: Run) => Promise<void>,
): Promise<TreeSummary> {
  const { dryRun, concurrency, signal = new AbortController().signal } = options;
  const contextOf = contextSource(options);
  signal.throwIfAborted();
  const sides = await openRequest(request, options);
  const { task, from, to } = sides;
  const tally = new Tally(options);

  /** The source may be inside the destination, but no output may land in it. */
  function itemFor({ name, size }: Entry): Item {
    const output = outputName(task, name);
    if (output !== undefined && to.locate(output).startsWith(from.root)) {
      throw new SealkitError("MALFORMED", `its output, ${to.locate(output)}, is inside the source`);
    }
    return { name, size, output, context: contextOf(plainName(task, name)) };
  }

  async function* items(): AsyncGenerator<Item> {
    const entries = from.list(signal);
    for await (const entry of task.action === "open" ? refuseRivals(entries) : entries) {
      const { reason, error } = entry;
      let found: Item | Outcome;
      try {
        found = reason ? { status: "skipped", reason } : error ? failure(error) : itemFor(entry);
      } catch (error) {
        found = failure(error);
      }
      if ("status" in found) await tally.settle(entry, found);
      else yield found;
    }
  }

  const run: Run = {
    sides,
    items: items(),
    concurrency,
    signal,
    reach: (item, bytes) => tally.reach(item, bytes),
    async settle(item, outcome) {
      if (HOPELESS.includes((outcome.error as SealkitError)?.s3Code!)) throw outcome.error;
      await tally.settle(item, outcome);
    },
  };
  const over = new AbortController();
  // A listing that fails is reported by the one that feeds the work.
  const counting = options.onProgress && tally.count(from.list(over.signal)).catch(() => {});
  try {
    if (dryRun) await eachFile(run, (item, signal) => previewFile(sides, item, signal));
    else await perform(run);
  } finally {
    over.abort();
    await counting;
    await to.flush();
  }
  return tally.conclude();
}
