// An upload that the same call takes up again.
import { type Bytes, EMPTY } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { parseHeader } from "../../stream/sealed/header.ts";
import { checkFields, type SealOptions } from "../../stream/sealed/sealing.ts";
import type { CheckedKey, Recipient } from "../../stream/slots/recipient.ts";
import type { ByteSource } from "../../stream/engine/byte_source.ts";
import { sealFeed } from "../seal_feed.ts";
import { withSource } from "../sources.ts";
import { type S3Object, targetOf } from "../store/object.ts";
import type { WriteOptions } from "../store/options.ts";
import { isRefusal } from "../store/refusal.ts";
import { checkFree } from "../store/stat.ts";
import { isMadeFor } from "./fingerprint.ts";
import { partCount, partNumbers, partRange } from "./layout.ts";
import { checkDigest, sourceDiffers } from "./part.ts";
import { contentsOf, uploadOf, type UploadPlan } from "./plan.ts";
import { digestParts, layoutFor, planUpload } from "./planning.ts";
import { completeUpload, missingParts, uploadParts } from "./steps.ts";

/** Where the plan of one upload is kept. `sealPlan` and `openPlan` turn it into bytes and back. */
export interface PlanStore {
  /** The plan that was saved, if there is one. */
  load(): UploadPlan | undefined | Promise<UploadPlan | undefined>;
  /** Keeps the plan durably, before any part is sent. */
  save(plan: UploadPlan): unknown;
  /** Forgets the plan, once its upload has ended. */
  remove(): unknown;
}

type Options = SealOptions & WriteOptions;
type Recipients = CheckedKey<Recipient>[];

/** The parts that a saved plan still needs, or nothing if the store has dropped its upload. */
async function takeUp(
  plan: UploadPlan,
  recipients: Recipients,
  source: ByteSource,
  object: S3Object,
  options: Options,
): Promise<number[] | undefined> {
  const { signal, concurrency } = options;
  const inside = contentsOf(plan);
  const missing = await missingParts(plan, object, { signal })
    .catch((error) => isRefusal(error, "NoSuchUpload") ? undefined : Promise.reject(error));
  if (!missing) return undefined;
  const [wanted, found] = [checkFields(options), parseHeader(inside.header)];
  const context = options.context as Bytes | undefined ?? EMPTY;
  if (
    wanted.cipher !== found.cipher || wanted.chunkSize !== found.chunkSize ||
    !await isMadeFor(inside, recipients, context, signal)
  ) {
    throw new SealkitError("INVALID_ARGUMENT", "the plan was made with other keys or options");
  }
  if (source.size !== plan.size) {
    throw sourceDiffers(`it has ${source.size} bytes, not ${plan.size}`);
  }
  // Otherwise a change in these would go unseen, and the object would hold the old contents.
  const sent = partNumbers(inside.layout).filter((part) => !missing.includes(part));
  const digests = await digestParts(source, inside.layout, sent, { signal, concurrency });
  sent.forEach((part, i) => checkDigest(inside, part, digests[i]));
  if (missing.length > 0) await checkFree(targetOf(object), options);
  return missing;
}

/** Seals `source` into `object` by the plan in `store`, or by a new one. Resolves to its size. */
export async function sealResumably(
  recipients: Recipients,
  source: ByteSource,
  object: S3Object,
  store: PlanStore,
  options: Options,
): Promise<number> {
  const { size = source.size, provider, onProgress, ...planning } = options;
  const { signal, concurrency, overwrite } = planning;
  if (size !== source.size) {
    throw new SealkitError(
      "SIZE_MISMATCH",
      `size is ${size}, but the input has ${source.size} bytes`,
    );
  }
  let plan = await store.load();
  let parts = plan && await takeUp(plan, recipients, source, object, options);
  if (!plan || !parts) {
    if (plan) await store.remove();
    if (partCount(layoutFor(size, object, planning)) === 1) {
      return await withSource(
        source,
        signal,
        (feed) => sealFeed(recipients, feed, object, options),
      );
    }
    plan = await planUpload(recipients, source, object, planning);
    parts = partNumbers(contentsOf(plan).layout);
    try {
      await store.save(plan);
    } catch (error) {
      await uploadOf(plan, object).abandon();
      throw error;
    }
  }
  const { layout } = contentsOf(plan);
  const before = parts.reduce((left, part) => left - partRange(layout, part).length, size);
  await uploadParts(plan, source, object, {
    ...{ parts, concurrency, signal, provider },
    onProgress: ({ bytes }) => onProgress?.({ bytes: before + bytes, total: size }),
  });
  await completeUpload(plan, object, { overwrite, signal });
  await store.remove();
  return size;
}
