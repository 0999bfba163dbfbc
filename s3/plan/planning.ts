// Making a plan: first the digest of every part's plaintext, and only then a file key.
import { type Bytes, EMPTY, randomBytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { takeOptions } from "../../stream/engine/options.ts";
import { checkRecipients, lock } from "../../stream/sealed/envelope.ts";
import { checkFields, type SealOptions } from "../../stream/sealed/sealing.ts";
import { keyTask } from "../../stream/engine/key_task.ts";
import { type SealKeys, wipeKeys } from "../../stream/slots/recipient.ts";
import type { ByteSource } from "../../stream/engine/byte_source.ts";
import { type PlannedSource, randomAccess } from "../sources.ts";
import { readOwn } from "../store/download.ts";
import { sha256 } from "../store/hashes.ts";
import { Multipart } from "../store/multipart.ts";
import { type S3Object, targetOf } from "../store/object.ts";
import { checkTransfer, type WriteOptions } from "../store/options.ts";
import { checkFree } from "../store/stat.ts";
import { forEach } from "../store/tasks.ts";
import { fingerprintOf } from "./fingerprint.ts";
import { type Layout, partCount, partNumbers, partRange, planLayout } from "./layout.ts";
import { makePlan, type UploadPlan } from "./plan.ts";

/** Options of {@linkcode planUpload}. `onProgress` follows the reading of the source. */
export interface PlanOptions extends Omit<SealOptions, "size" | "provider">, WriteOptions {}

export const PLAN_OPTIONS = [
  ...["context", "cipher", "chunkSize", "signal", "onProgress"],
  ...["overwrite", "concurrency", "partSize"],
] as readonly (keyof PlanOptions)[];

/** The layout of `size` bytes of plaintext in `object`. */
export function layoutFor(size: number, object: S3Object, options: PlanOptions): Layout {
  const { chunkSize } = checkFields({ ...options, size });
  const { partSize } = checkTransfer(options);
  return planLayout(size, chunkSize, partSize, targetOf(object).client.maxParts);
}

/** The SHA-256 of the plaintext of each of `parts`. */
export async function digestParts(
  source: ByteSource,
  layout: Layout,
  parts: readonly number[],
  options: PlanOptions,
): Promise<Bytes[]> {
  const digests = new Array<Bytes>(parts.length);
  const spare: Bytes[] = [];
  const { concurrency } = checkTransfer(options);
  let bytes = 0;
  await forEach(parts.keys(), { ...options, concurrency }, async (index, signal) => {
    const { offset, length } = partRange(layout, parts[index]);
    const buffer = spare.pop() ?? new Uint8Array(Math.min(layout.partSize, layout.size));
    const plaintext = await readOwn(source, offset, length, signal, buffer.subarray(0, length));
    digests[index] = await sha256(plaintext);
    spare.push(buffer);
    options.onProgress?.({ bytes: bytes += length, total: layout.size });
  });
  return digests;
}

/** Draws a new file key for these digests, and begins the upload. No call takes a key that exists. */
export async function planWithDigests(
  keys: SealKeys,
  layout: Layout,
  digests: readonly Bytes[],
  object: S3Object,
  options: PlanOptions,
): Promise<UploadPlan> {
  if (digests.length !== partCount(layout)) {
    throw new SealkitError("INVALID_ARGUMENT", "a plan needs the digest of every part");
  }
  const target = targetOf(object);
  const { cipher, signal } = options;
  const context = options.context as Bytes | undefined ?? EMPTY;
  const fields = checkFields({ cipher, chunkSize: layout.chunkSize, size: layout.size });
  function padTo(length: number): number {
    if (length <= layout.headerLength) return layout.headerLength;
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `a resumable or shared upload has ${layout.headerLength} bytes for its header; use fewer keys`,
    );
  }
  const recipients = checkRecipients(keys);
  const fileKey = randomBytes(32);
  try {
    await checkFree(target, options);
    const envelope = { context, task: keyTask(signal), padTo };
    const { bytes: header, payloadKey } = await lock(recipients, fileKey, fields, envelope);
    const fingerprint = await fingerprintOf(payloadKey, recipients, context);
    const { id: uploadId } = await Multipart.create(target, signal);
    return makePlan({
      url: target.url,
      uploadId,
      layout,
      header,
      payloadKey,
      digests,
      fingerprint,
    });
  } finally {
    wipe(fileKey);
    wipeKeys(recipients);
  }
}

/**
 * The first step of an upload that several workers share. It reads all of `source` for the digests
 * of its parts, then draws the file key and begins the upload. Give the plan to `uploadParts`, and in
 * the end to `completeUpload` or `abortUpload`.
 */
export async function planUpload(
  keys: SealKeys,
  source: PlannedSource,
  object: S3Object,
  options?: PlanOptions,
): Promise<UploadPlan> {
  const given = takeOptions<PlanOptions>(options, PLAN_OPTIONS, "planUpload");
  const recipients = checkRecipients(keys);
  try {
    const input = await randomAccess(source, given.signal);
    const layout = layoutFor(input.size, object, given);
    await checkFree(targetOf(object), given);
    const digests = await digestParts(input, layout, partNumbers(layout), given);
    return await planWithDigests(recipients, layout, digests, object, given);
  } finally {
    wipeKeys(recipients);
  }
}
