import { typeName } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkOptions, checkTaskOptions } from "../../internal/options.ts";
import type { ByteSource, ByteSourceOptions } from "../../stream/engine/byte_source.ts";
import { Client, type S3Options, type Target } from "./client.ts";
import { download } from "./download.ts";
import { checkName, splitUrl } from "./names.ts";
import type { TransferOptions } from "./options.ts";

/** The name of an object, which need not exist, and the way to its store. It shows no secret. */
export interface S3Object {
  /** The bucket's name. */
  readonly bucket: string;
  /** The object's name in the bucket. */
  readonly key: string;
  /** `s3://BUCKET/KEY`. */
  readonly url: string;
  /**
   * The bytes that are stored now. Long reads fetch ranges side by side, and all fail with
   * `SOURCE_CHANGED` once the object has been replaced. `openSeekable` and `inspect` call this.
   */
  byteSource(options?: TransferOptions & ByteSourceOptions): Promise<ByteSource>;
}

const targets = /* @__PURE__ */ new WeakMap<S3Object, Target>();

/** The object called `key` in the client's bucket. */
export function objectIn(client: Client, key: string): S3Object {
  const { bucket } = client;
  const url = `s3://${bucket}/${checkName(key)}`;
  const target = { client, key, url };
  const object: S3Object = Object.freeze({
    bucket,
    key,
    url,
    async byteSource(options?: TransferOptions & ByteSourceOptions): Promise<ByteSource> {
      const given = checkOptions(options, ["concurrency", "partSize", "signal"], "byteSource");
      checkTaskOptions(given);
      return (await download(target, given)).source;
    },
  });
  targets.set(object, target);
  return object;
}

/** Checks a caller's object. */
export function targetOf(object: S3Object): Target {
  const target = targets.get(object);
  if (target) return target;
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `the object must be a result of s3Object(url, options), not ${typeName(object)}`,
  );
}

/**
 * Names an object, and makes no request. All that follows `s3://BUCKET/` is the name, as it stands.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { s3Object } from "sealkit/s3";
 *
 * const object = s3Object("s3://backups/100% db.sealed", {
 *   endpoint: "http://127.0.0.1:9000",
 *   credentials: { accessKeyId: "id", secretAccessKey: "secret" },
 * });
 * assert.equal(object.key, "100% db.sealed");
 * ```
 */
export function s3Object(url: string, options: S3Options): S3Object {
  const { bucket, name } = splitUrl(url);
  return objectIn(new Client(bucket, options, "s3Object"), name);
}
