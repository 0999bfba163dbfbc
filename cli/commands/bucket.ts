// s3:// in the command. Only a job that names a bucket loads this.
import { sealToObject } from "../../file/bucket.ts";
import { planFile } from "../../file/plan_file.ts";
import { s3Settings } from "../../file/s3_settings.ts";
import type { SealToOptions } from "../../file/seal.ts";
import { rewrapObject, type RewrapObjectOptions, sealObject } from "../../s3/mod.ts";
import { type S3Object, s3Object } from "../../s3/store/object.ts";
import type { WriteOptions } from "../../s3/store/options.ts";
import { writeObject, type Writing } from "../../s3/store/write.ts";
import type { OpenKeys, SealKeys } from "../../stream/slots/recipient.ts";
import { withSignals } from "../terminal/signals.ts";
import type { Data } from "./data.ts";

let settings: ReturnType<typeof s3Settings> | undefined;

export async function objectAt(url: string): Promise<S3Object> {
  return s3Object(url, await (settings ??= s3Settings()));
}

/** Runs work that writes `url`. After a signal, it gets the time to abort its upload. */
async function writing(
  url: string,
  work: (object: S3Object, signal: AbortSignal) => Promise<unknown>,
): Promise<void> {
  const object = await objectAt(url);
  await withSignals((signal) => work(object, signal), { windsUp: true });
}

export function writeObjectAt(
  url: string,
  options: WriteOptions & { size?: number },
  work: Writing,
): Promise<void> {
  return writing(url, (object, signal) => writeObject(object, { ...options, signal }, work));
}

/** `resume` is the path of the plan. */
export function sealObjectAt(
  keys: SealKeys,
  { input, source }: Data,
  url: string,
  { resume, ...options }: SealToOptions & WriteOptions & { resume?: string },
): Promise<void> {
  return writing(url, (object, signal) => {
    if (resume === undefined) return sealToObject(keys, input, object, { ...options, signal });
    const { format: _format, armor: _armor, ...rest } = options;
    return sealObject(keys, source("--resume"), object, {
      ...rest,
      signal,
      resume: planFile(resume),
    });
  });
}

export function rewrapObjectAt(
  oldKeys: OpenKeys,
  newKeys: SealKeys,
  url: string,
  options: RewrapObjectOptions,
): Promise<void> {
  return writing(
    url,
    (object, signal) => rewrapObject(oldKeys, newKeys, object, { ...options, signal }),
  );
}
