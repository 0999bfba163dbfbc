// The one request that makes an object appear: its condition, and an answer that got lost.
import { bytesToHex } from "@noble/hashes/utils.js";
import { base64 } from "@scure/base";
import { type Bytes, equalBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { Call, Target } from "./client.ts";
import { download } from "./download.ts";
import { md5 } from "./hashes.ts";
import { isRefusal } from "./refusal.ts";
import { alreadyExists, stat } from "./stat.ts";

/** What a new object may replace: nothing, anything, or the version with this ETag. */
export type Replaces = "nothing" | "anything" | { etag: string };

/** What tells this upload's object from any other. */
export interface Marks {
  size: number;
  /** Its sealed header, which no other object has. */
  header?: Bytes;
  /** For other bytes, the ETag that S3 gives them unless it encrypts with a key service. */
  etag?: string;
}

/** How an object is to appear. */
export interface Publication {
  replaces: Replaces;
  /** See {@linkcode Marks.header}. */
  header?: Bytes;
  signal?: AbortSignal;
}

/** Whether the object is there, and is the one with these marks. */
export async function hasLanded(
  target: Target,
  { size, header, etag }: Marks,
  signal?: AbortSignal,
): Promise<boolean> {
  const found = await download(target, { signal })
    .catch((error) => isRefusal(error, 404) ? undefined : Promise.reject(error));
  if (found?.source.size !== size) return false;
  if (!header) return size === 0 || found.etag === `"${etag}"`;
  return equalBytes(await found.source.read(0, header.length, { signal }), header);
}

/** The error for an object that is no longer the version that was read. */
export function changed({ url }: Target, cause?: SealkitError): SealkitError {
  const { status, s3Code } = cause ?? {};
  return new SealkitError("SOURCE_CHANGED", `${url} changed meanwhile`, { status, s3Code });
}

/** Fails unless the object still has this ETag. */
export async function checkUnchanged(
  target: Target,
  etag: string,
  signal?: AbortSignal,
): Promise<void> {
  if ((await stat(target, signal))?.etag !== etag) throw changed(target);
}

async function sendGuarded(target: Target, call: Call, replaces: Replaces): Promise<void> {
  const send = (condition?: Record<string, string>): Promise<unknown> =>
    target.client.request(target, { ...call, headers: { ...call.headers, ...condition } });
  if (replaces === "anything") return void await send();
  const fresh = replaces === "nothing";
  // Some stores ignore a condition in silence, so it is also checked here, as late as can be.
  const check = async (): Promise<void> => {
    if (!fresh) await checkUnchanged(target, replaces.etag, call.signal);
    else if (await stat(target, call.signal)) throw alreadyExists(target);
  };
  await check();
  try {
    await send(fresh ? { "if-none-match": "*" } : { "if-match": replaces.etag });
  } catch (error) {
    if (isRefusal(error, 412, "PreconditionFailed", "NoSuchKey")) {
      throw (fresh ? alreadyExists : changed)(target, error);
    }
    if (!isRefusal(error, 409, 501, "NotImplemented")) throw error;
    await check();
    // After a 409, another write was under way. S3 wants an upload in parts started again.
    if (error.status === 409) throw error;
    await send();
  }
}

/** Makes the request. If it fails, but its object is there, an earlier try has succeeded. */
export async function publish(
  target: Target,
  call: Call,
  replaces: Replaces,
  marks: Marks,
): Promise<void> {
  try {
    await sendGuarded(target, call, replaces);
  } catch (error) {
    call.signal?.throwIfAborted();
    if (!await hasLanded(target, marks, call.signal).catch(() => false)) throw error;
  }
}

/** Writes an object in one request. `headers` are its metadata. */
export async function putObject(
  target: Target,
  body: Bytes,
  { replaces, header, signal }: Publication,
  headers?: Record<string, string>,
): Promise<void> {
  const sum = await md5(body);
  await publish(
    target,
    { method: "PUT", headers: { ...headers, "content-md5": base64.encode(sum) }, body, signal },
    replaces,
    { size: body.length, header, etag: bytesToHex(sum) },
  );
}
