// What has a name now.
import { SealkitError } from "../../internal/errors.ts";
import type { Target } from "./client.ts";
import { type S3Object, targetOf } from "./object.ts";
import { isRefusal } from "./refusal.ts";

/** An object that exists. */
export interface Stat {
  size: number;
  etag: string | undefined;
  headers: Headers;
}

/** The object, or `undefined` if the store says that there is none. */
export async function stat(target: Target, signal?: AbortSignal): Promise<Stat | undefined> {
  const { client } = target;
  try {
    const { headers } = await client.request(target, { method: "HEAD", signal });
    const etag = headers.get("etag")?.replace(/^W\//, "");
    return { size: Number(headers.get("content-length") ?? NaN), etag, headers };
  } catch (error) {
    if (isRefusal(error, 404)) return undefined;
    if (!isRefusal(error, 400, 401, 403)) throw error;
  }
  // The answer to a HEAD has no body, and so no reason. A GET has it, or renews the credentials.
  const call = { method: "GET", headers: { range: "bytes=0-0" }, signal } as const;
  try {
    const { headers } = await client.request(target, call);
    const size = Number(headers.get("content-range")?.split("/")[1]);
    return { size, etag: headers.get("etag") ?? undefined, headers };
  } catch (error) {
    if (isRefusal(error, 404)) return undefined;
    throw error;
  }
}

/** {@linkcode stat} for a caller's object. */
export function statObject(object: S3Object, signal?: AbortSignal): Promise<Stat | undefined> {
  return stat(targetOf(object), signal);
}

/** The error for a name that is taken. `cause` is the store's refusal, if it made one. */
export function alreadyExists({ url }: Target, cause?: SealkitError): SealkitError {
  const { status, s3Code } = cause ?? {};
  return new SealkitError("ALREADY_EXISTS", `${url} already exists`, { status, s3Code });
}

/** Refuses to go on if the name is taken, unless it is to be overwritten. */
export async function checkFree(
  target: Target,
  { overwrite, signal }: { overwrite?: boolean; signal?: AbortSignal },
): Promise<void> {
  signal?.throwIfAborted();
  if (!overwrite && await stat(target, signal)) throw alreadyExists(target);
}
