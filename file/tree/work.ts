// The work on one file. One process and a worker on another machine both run just this.
import { SealkitError } from "../../internal/errors.ts";
import type { OpenOptions } from "../../stream/engine/options.ts";
import { openSeekable } from "../../stream/sealed/seekable.ts";
import { errorCode } from "../failures.ts";
import { openTo, verifyInput } from "../open.ts";
import type { Write } from "../system/types.ts";
import { provingKeys, type TreeKeys } from "./keys.ts";
import type { Side } from "./side.ts";
import { failure, type Item, type Outcome, type Task } from "./task.ts";

/** A task whose sides are open. `to` is `from` for an action that has no output. */
export interface Sides {
  task: Task;
  from: Side;
  to: Side;
}

type Options = OpenOptions & { signal: AbortSignal };

const DONE: Outcome = { status: "done" };

/**
 * The old keys come first: a new key that opens the file says nothing if it is also an old one, as
 * when a recipient is added. Only where they fail may the file be one that is done already.
 */
async function rewrap(
  side: Side,
  keys: TreeKeys,
  name: string,
  options: Options,
): Promise<Outcome> {
  try {
    await side.rewrap(keys.openKeys!, keys.newKeys!, name, options);
    return DONE;
  } catch (error) {
    const code = errorCode(error);
    if (code !== "NO_MATCHING_KEY" && code !== "SOURCE_CHANGED") throw error;
    const identities = provingKeys(keys);
    if (identities.length === 0 && code === "NO_MATCHING_KEY") {
      throw new SealkitError(
        code,
        "the old keys do not open it, and public keys alone cannot tell whether it has the new ones",
      );
    }
    if (identities.length === 0) throw error;
    const { context, signal } = options;
    await side.seek(name, signal, async (source) => {
      for (const key of identities) await openSeekable(key, source, { context, signal });
    }).catch((second) => Promise.reject(errorCode(second) === "NO_MATCHING_KEY" ? error : second));
    return { status: "done", reason: "the new keys open it already" };
  }
}

async function convert(
  { task, from, to }: Sides,
  keys: TreeKeys,
  { name, output }: Item,
  options: Options,
): Promise<Outcome> {
  const { action, overwrite } = task;
  const { signal } = options;
  if (action === "rewrap") return await rewrap(from, keys, name, options);
  // Before the source is opened, which in a bucket would start its download.
  if (output !== undefined && !overwrite && await to.has(output, signal)) {
    return { status: "existing" };
  }
  await from.read(name, signal, (input): Promise<unknown> => {
    if (action === "seal") {
      return to.seal(keys.sealKeys!, input, output!, { ...task.sealing, ...options, overwrite });
    }
    const { openKeys, maxWorkFactor } = keys;
    const opening = { ...options, maxWorkFactor };
    if (action === "verify") return verifyInput(openKeys!, input, opening);
    const open = (write: Write): Promise<unknown> => openTo(openKeys!, input, write, opening);
    return to.write(output!, input, { overwrite, signal }, open);
  });
  return DONE;
}

/** The outcome of a file whose work threw. Only a stop of the whole run is thrown on. */
export function thrownOutcome(error: unknown, signal: AbortSignal): Outcome {
  signal.throwIfAborted();
  return errorCode(error) === "ALREADY_EXISTS" ? { status: "existing" } : failure(error);
}

/** Does one file. It is safe to do it twice, even at the same time. */
export function doFile(
  sides: Sides,
  keys: TreeKeys,
  item: Item,
  watch: Pick<Options, "signal" | "onProgress">,
): Promise<Outcome> {
  return convert(sides, keys, item, { ...watch, context: item.context })
    .catch((error) => thrownOutcome(error, watch.signal));
}

/** What {@linkcode doFile} would do, as far as that shows without reading the file. */
export async function previewFile(
  { task, to }: Sides,
  { output }: Item,
  signal: AbortSignal,
): Promise<Outcome> {
  try {
    const taken = output !== undefined && await to.has(output, signal);
    return taken && !task.overwrite ? { status: "existing" } : DONE;
  } catch (error) {
    return thrownOutcome(error, signal);
  }
}
