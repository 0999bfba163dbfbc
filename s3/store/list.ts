// The objects under a prefix, which is to a bucket what a folder is to a disk.
import { Client, type S3Options, type Target } from "./client.ts";
import { checkPrefix, splitUrl } from "./names.ts";
import { objectIn, type S3Object } from "./object.ts";
import { lacking } from "./refusal.ts";
import { elements, textOf } from "./xml.ts";

/** An object in a listing. */
export interface Listed {
  /** What follows the prefix, exactly. A folder's marker is empty, or ends in `/`. */
  name: string;
  size: number;
}

/** A prefix in a bucket. Its objects share one client. */
export interface S3Prefix {
  readonly bucket: string;
  /** Empty, or ending in `/`. */
  readonly prefix: string;
  readonly url: string;
  /** The object at `name` under the prefix. A name that cannot be reached is refused. */
  object(name: string): S3Object;
  /** Every object, in the order of their names. A page is fetched when it is reached. */
  list(options?: { signal?: AbortSignal }): AsyncGenerator<Listed>;
}

/** Names come escaped, since XML cannot hold every character. AWS writes a space as `+`. */
function unescapeName(text: string): string | undefined {
  try {
    return decodeURIComponent(text.replaceAll("+", " "));
  } catch {
    return undefined;
  }
}

async function* list(bucket: Target, prefix: string, signal?: AbortSignal): AsyncGenerator<Listed> {
  const action = `list ${bucket.url}`;
  const query: Record<string, string> = { "list-type": "2", "encoding-type": "url", prefix };
  for (;;) {
    const call = { method: "GET", query, result: "ListBucketResult", signal } as const;
    const { xml } = await bucket.client.request(bucket, call);
    const escaped = textOf(xml, "EncodingType") === "url";
    for (const entry of elements(xml, "Contents")) {
      const text = textOf(entry, "Key") ?? "";
      const key = escaped ? unescapeName(text) : text;
      const size = Number(textOf(entry, "Size"));
      if (!key?.startsWith(prefix) || !(size >= 0)) throw lacking(action, "valid name or size");
      yield { name: key.slice(prefix.length), size };
    }
    if (textOf(xml, "IsTruncated") === "false") return;
    const token = textOf(xml, "NextContinuationToken");
    if (!token || token === query["continuation-token"]) throw lacking(action, "next page");
    query["continuation-token"] = token;
  }
}

/** Names `s3://BUCKET` or `s3://BUCKET/PREFIX`, with or without a slash at the end. */
export function s3Prefix(address: string, options: S3Options): S3Prefix {
  const { bucket, name } = splitUrl(address);
  const prefix = checkPrefix(name === "" || name.endsWith("/") ? name : `${name}/`);
  const client = new Client(bucket, options, "s3Prefix");
  const url = `s3://${bucket}/${prefix}`;
  return {
    bucket,
    prefix,
    url,
    object: (name) => objectIn(client, prefix + name),
    list: ({ signal } = {}) => list({ client, key: "", url }, prefix, signal),
  };
}
