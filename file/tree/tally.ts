// Keeping count of a run, and telling its caller.
import { SealkitError } from "../../internal/errors.ts";
import type { Entry } from "./names.ts";
import type { TreeOptions, TreeProgress } from "./options.ts";
import type { Item, Outcome, TreeFile, TreeSummary } from "./task.ts";

/** The failure of a run in which some files failed. All others are done. Its code is `INCOMPLETE`. */
export class IncompleteTreeError extends SealkitError {
  /** The counts that the call would have returned. */
  readonly summary: TreeSummary;

  /** `first` is the first file that failed, whose error becomes the `cause`. */
  constructor(summary: TreeSummary, first: TreeFile) {
    const which = summary.failed === 1 ? "1 file failed," : `${summary.failed} files failed, first`;
    super("INCOMPLETE", `${which} ${JSON.stringify(first.name)}: ${first.error?.message}`, {
      cause: first.error,
    });
    this.summary = summary;
  }
}

export class Tally {
  readonly #watchers: Pick<TreeOptions, "onFile" | "onProgress">;
  readonly #counts = { done: 0, existing: 0, skipped: 0, failed: 0, bytes: 0 };
  /** The bytes that have been reported of each file under way. */
  readonly #begun: Map<Item, number> = new Map();
  #handled: number = 0;
  #total: TreeProgress["total"];
  #firstFailure: TreeFile | undefined;
  /** The calls of `onFile`, one after another. */
  #telling: Promise<unknown> = Promise.resolve();

  constructor(watchers: Pick<TreeOptions, "onFile" | "onProgress">) {
    this.#watchers = watchers;
  }

  /** Finds the total in a listing of its own. */
  async count(entries: AsyncIterable<Entry>): Promise<void> {
    const total = { files: 0, bytes: 0 };
    for await (const { size, reason } of entries) {
      if (reason !== undefined) continue;
      total.files++;
      total.bytes += size;
    }
    this.#total = total;
  }

  /** Notes that `bytes` of the file have been handled so far. */
  reach(item: Item, bytes: number): void {
    const { done, existing, failed } = this.#counts;
    const reached = Math.min(bytes, item.size);
    this.#handled += reached - (this.#begun.get(item) ?? 0);
    this.#begun.set(item, reached);
    const progress = { files: done + existing + failed, bytes: this.#handled, total: this.#total };
    this.#watchers.onProgress?.(progress);
  }

  async settle(item: Item, outcome: Outcome): Promise<void> {
    const { name, output, size } = item;
    const file = { name, ...output !== undefined && { output }, size, ...outcome };
    this.#counts[file.status]++;
    if (file.status === "done") this.#counts.bytes += size;
    if (file.status === "failed") this.#firstFailure ??= file;
    this.reach(item, size);
    this.#begun.delete(item);
    const { onFile } = this.#watchers;
    if (onFile) await (this.#telling = this.#telling.then(() => onFile(file)));
  }

  /** The summary of a run in which no file failed. */
  conclude(): TreeSummary {
    if (this.#firstFailure) throw new IncompleteTreeError(this.#counts, this.#firstFailure);
    return this.#counts;
  }
}
