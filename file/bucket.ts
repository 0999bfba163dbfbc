// Between an input of any kind and an object in a bucket, in either format.
import { sealFeed } from "../s3/seal_feed.ts";
import type { S3Object } from "../s3/store/object.ts";
import type { WriteOptions } from "../s3/store/options.ts";
import { writeObject } from "../s3/store/write.ts";
import type { SealKeys } from "../stream/slots/recipient.ts";
import type { Input } from "./input.ts";
import { sealTo, type SealToOptions, withFeed } from "./seal.ts";

/** Seals all of `input` into `object`, which appears whole or not at all. */
export async function sealToObject(
  keys: SealKeys,
  input: Input,
  object: S3Object,
  options: SealToOptions & WriteOptions,
): Promise<void> {
  const { overwrite, concurrency, partSize, ...sealing } = options;
  if (sealing.format !== "age") {
    return await withFeed(input, options.size, (feed) => sealFeed(keys, feed, object, options));
  }
  const output = {
    overwrite,
    concurrency,
    partSize,
    signal: options.signal,
    size: input.origin.size,
  };
  await writeObject(
    object,
    output,
    (write, signal) => sealTo(keys, input, write, { ...sealing, signal }),
  );
}
