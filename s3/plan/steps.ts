// The steps of a planned upload. Each may run anywhere, and more than once.
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkFlag, checkInteger } from "../../internal/options.ts";
import { type OpenOptions, takeOptions } from "../../stream/engine/options.ts";
import { type PlannedSource, randomAccess } from "../sources.ts";
import type { StoredPart } from "../store/multipart.ts";
import type { S3Object } from "../store/object.ts";
import { checkTransfer, type WriteOptions } from "../store/options.ts";
import { hasLanded } from "../store/publish.ts";
import { isRefusal } from "../store/refusal.ts";
import { forEach } from "../store/tasks.ts";
import { type Layout, partNumbers, partRange, storedSize } from "./layout.ts";
import { sealPart, sourceDiffers } from "./part.ts";
import { contentsOf, uploadOf, type UploadPlan } from "./plan.ts";

/** Options of {@linkcode uploadParts}. `onProgress` counts the plaintext of the parts it sends. */
export interface UploadPartsOptions
  extends Omit<OpenOptions, "context">, Pick<WriteOptions, "concurrency"> {
  /** The numbers of the parts; by default those that the store does not have. */
  parts?: readonly number[];
}

/** Options of the steps that only talk to the store. */
export interface StepOptions {
  /** Stops the work, which then fails with the signal's reason. */
  signal?: AbortSignal;
}

function absentFrom(stored: Map<number, StoredPart>, layout: Layout): number[] {
  return partNumbers(layout).filter((part) =>
    stored.get(part)?.size !== partRange(layout, part).stored
  );
}

/** Runs a step. If the upload is gone because it has been completed, the result is `whenDone`. */
async function unlessComplete<T>(
  plan: UploadPlan,
  object: S3Object,
  { signal, whenDone }: StepOptions & { whenDone: T },
  step: () => Promise<T>,
): Promise<T> {
  const { layout, header } = contentsOf(plan);
  const { target } = uploadOf(plan, object);
  try {
    return await step();
  } catch (error) {
    const marks = { size: storedSize(layout), header };
    if (isRefusal(error, 404) && await hasLanded(target, marks, signal)) return whenDone;
    throw error;
  }
}

/** The numbers of the parts that the store does not have. None is missing from a complete upload. */
export async function missingParts(
  plan: UploadPlan,
  object: S3Object,
  options?: StepOptions,
): Promise<number[]> {
  const { signal } = takeOptions(options, ["signal"], "missingParts");
  const list = async (): Promise<number[]> =>
    absentFrom(await uploadOf(plan, object).list(signal), contentsOf(plan).layout);
  return await unlessComplete(plan, object, { signal, whenDone: [] }, list);
}

/**
 * Seals and sends parts of a planned upload. A part whose plaintext is not the one that was planned
 * is `SOURCE_CHANGED`, and is neither sealed nor sent, so whoever sends a part sends the same bytes.
 */
export async function uploadParts(
  plan: UploadPlan,
  source: PlannedSource,
  object: S3Object,
  options?: UploadPartsOptions,
): Promise<void> {
  const known = ["parts", "concurrency", "signal", "onProgress", "provider"] as const;
  const { signal, onProgress, provider, ...given } = takeOptions<UploadPartsOptions>(
    options,
    known,
    "uploadParts",
  );
  const { concurrency } = checkTransfer(given);
  const [inside, upload] = [contentsOf(plan), uploadOf(plan, object)];
  const { layout } = inside;
  const named = given.parts &&
    [given.parts].flat().map((it) => checkInteger(it, "a part", 1, plan.parts));
  const input = await randomAccess(source, signal);
  if (input.size !== plan.size) throw sourceDiffers(`it has ${input.size} bytes, not ${plan.size}`);
  const parts = named ?? await missingParts(plan, object, { signal });
  const total = parts.reduce((sum, part) => sum + partRange(layout, part).length, 0);
  const spare: Bytes[] = [];
  let bytes = 0;
  async function send(part: number, signal: AbortSignal): Promise<void> {
    const buffer = spare.pop() ?? new Uint8Array(Math.min(layout.partSize, storedSize(layout)));
    await upload.put(
      part,
      await sealPart(inside, input, part, { buffer, signal, provider }),
      signal,
    );
    if (upload.target.client.copiesBodies) spare.push(buffer);
    onProgress?.({ bytes: bytes += partRange(layout, part).length, total });
  }
  const sendAll = (): Promise<void> => forEach(parts, { concurrency, signal }, send);
  await unlessComplete(plan, object, { signal, whenDone: undefined }, sendAll);
}

/** Makes the object appear. It is `TRUNCATED` if a part is missing, and done if it was done before. */
export async function completeUpload(
  plan: UploadPlan,
  object: S3Object,
  options?: StepOptions & Pick<WriteOptions, "overwrite">,
): Promise<void> {
  const { signal, overwrite } = takeOptions(options, ["signal", "overwrite"], "completeUpload");
  const replaces = checkFlag(overwrite, "overwrite") ? "anything" : "nothing";
  const [{ layout, header }, upload] = [contentsOf(plan), uploadOf(plan, object)];
  await unlessComplete(plan, object, { signal, whenDone: undefined }, async () => {
    const stored = await upload.list(signal);
    const absent = absentFrom(stored, layout);
    if (absent.length > 0) {
      const message = `the store lacks ${absent.length} of ${plan.parts} parts, first part ${
        absent[0]
      }`;
      throw new SealkitError("TRUNCATED", message);
    }
    const etags = partNumbers(layout).map((part) => stored.get(part)!.etag);
    await upload.complete(etags, storedSize(layout), { replaces, header, signal });
  });
}

/** Drops the upload and its parts. An object that is complete stays. */
export async function abortUpload(
  plan: UploadPlan,
  object: S3Object,
  options?: StepOptions,
): Promise<void> {
  await uploadOf(plan, object).abort(takeOptions(options, ["signal"], "abortUpload").signal);
}
