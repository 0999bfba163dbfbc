// From a path or a URL to a side. The code for buckets is loaded only when one is named.
import { SealkitError } from "../../internal/errors.ts";
import type { S3Options } from "../../s3/mod.ts";
import { checkPath, type FilePath, isBucket } from "../paths.ts";
import { folderRoot, folderSide } from "./folder.ts";
import type { Side } from "./side.ts";

/**
 * How to reach buckets, or a function that says so once it is needed.
 *
 * @internal
 */
export type BucketAccess = S3Options | (() => S3Options | Promise<S3Options>);

/** Opens the folder or prefix that a caller, or a job, has named. */
export async function openSide(
  place: FilePath,
  access: "read" | "write",
  s3: BucketAccess | undefined,
): Promise<Side> {
  if (!isBucket(place)) {
    const path = checkPath(place, access === "read" ? "the source" : "the destination");
    return folderSide(folderRoot(path, access));
  }
  if (s3 === undefined) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      "an s3:// prefix needs the option s3, with credentials",
    );
  }
  const { bucketSide } = await import("./bucket.ts");
  return bucketSide(String(place), typeof s3 === "function" ? await s3() : s3);
}
