import { SealkitError } from "../internal/errors.ts";
import { takeOptions } from "../stream/engine/options.ts";
import { checkRecipients } from "../stream/sealed/envelope.ts";
import type { SealOptions } from "../stream/sealed/sealing.ts";
import { type SealKeys, wipeKeys } from "../stream/slots/recipient.ts";
import { PLAN_OPTIONS } from "./plan/planning.ts";
import { type PlanStore, sealResumably } from "./plan/resume.ts";
import { sealFeed } from "./seal_feed.ts";
import { type ObjectSource, randomAccess, withSource } from "./sources.ts";
import type { S3Object } from "./store/object.ts";
import type { WriteOptions } from "./store/options.ts";

/** Options of {@linkcode sealObject}. */
export interface SealObjectOptions extends SealOptions, WriteOptions {
  /**
   * Keeps the upload's plan, so that the same call goes on after an interruption. The source is then
   * read twice, and cannot be a stream. `planFile` of `sealkit/file` keeps the plan in a file.
   */
  resume?: PlanStore;
}

/**
 * Seals `source` into `object`, with parts side by side, and resolves to the plaintext's size. The
 * object appears whole or not at all. A failure aborts the upload, unless it is to be resumed.
 */
export async function sealObject(
  keys: SealKeys,
  source: ObjectSource,
  object: S3Object,
  options?: SealObjectOptions,
): Promise<{ size: number }> {
  const known = [...PLAN_OPTIONS, "size", "provider", "resume"] as const;
  const { resume, ...given } = takeOptions(options, known, "sealObject");
  const methods = ["load", "save", "remove"] as const;
  if (resume !== undefined && methods.some((name) => typeof resume?.[name] !== "function")) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      "resume must be { load, save, remove }, as planFile gives",
    );
  }
  const recipients = checkRecipients(keys);
  try {
    const { signal } = given;
    const size = resume
      ? await sealResumably(recipients, await randomAccess(source, signal), object, resume, given)
      : await withSource(source, signal, (feed) => sealFeed(recipients, feed, object, given));
    return { size };
  } finally {
    wipeKeys(recipients);
  }
}
