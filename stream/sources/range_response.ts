// Serves an open file's plaintext over HTTP, whole or by range.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { type Bytes, typeName, utf8 } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkOptions } from "../../internal/options.ts";
import { copyHeaders } from "./headers.ts";
import { select } from "./range_request.ts";

/** Options of {@linkcode rangeResponse}. */
export interface RangeResponseOptions {
  /** More headers, such as `Content-Type`. Conditions are held to `ETag` and `Last-Modified`. */
  headers?: HeadersInit;
  /** Closes the file once the response is over, however it ends: for a file opened per request. */
  close?: boolean;
}

/** What {@linkcode rangeResponse} needs of a `Seekable`, in either format. */
export interface ServedFile {
  /** The verified header, from which the default ETag is made. */
  readonly header:
    | { readonly slots: readonly { readonly body: Uint8Array }[] }
    | { readonly stanzas: readonly { readonly body: Uint8Array }[] };
  /** The plaintext's length. */
  readonly size: number;
  /** Reads from `start` to before `end`. */
  stream(range: { start: number; end: number }): ReadableStream<Uint8Array<ArrayBuffer>>;
  /** Wipes the key. */
  dispose(): void;
  /** Where a file is held open, closes it too. */
  close?(): void | Promise<void>;
}

/** The wrapped keys are new for every sealed file, public already, and covered by the MAC. */
function etagOf({ header, size }: ServedFile): string {
  const hash = sha256.create().update(utf8(`${size}`));
  for (const { body } of "slots" in header ? header.slots : header.stanzas) hash.update(body);
  return `"${bytesToHex(hash.digest().subarray(0, 16))}"`;
}

/** Reads nothing until the server asks, and calls `finish` once, at the end or on a failure. */
function bodyOf(
  file: ServedFile,
  { start, end }: { start: number; end: number },
  finish: () => Promise<void>,
): ReadableStream<Uint8Array> {
  let reader: ReadableStreamDefaultReader<Bytes> | undefined;
  let left = end - start;
  const body = new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      try {
        const { value } = await (reader ??= file.stream({ start, end }).getReader()).read();
        if (!value) throw new SealkitError("TRUNCATED", `the file ended ${left} bytes early`);
        left -= value.length;
        controller.enqueue(value);
        // A client that has every byte may hang up, and the server would never ask again.
        if (left > 0) return;
        await reader.cancel();
        await finish();
        controller.close();
      } catch (error) {
        await finish();
        throw error;
      }
    },
    async cancel(reason): Promise<void> {
      await reader?.cancel(reason).catch(() => {});
      await finish();
    },
  }, { highWaterMark: 0 });
  // workerd takes a body's length only from this, and without one ends a failed body as if whole.
  const { FixedLengthStream } = globalThis as {
    FixedLengthStream?: new (length: number) => TransformStream<Uint8Array, Uint8Array>;
  };
  return FixedLengthStream ? body.pipeThrough(new FixedLengthStream(left)) : body;
}

function respond(
  request: Request,
  file: ServedFile,
  headers: Headers,
  finish: () => Promise<void>,
): Response {
  if (!headers.has("etag")) headers.set("etag", etagOf(file));
  // A shared cache would keep plaintext, and compression would take the length away.
  if (!headers.has("cache-control")) headers.set("cache-control", "private, no-transform");
  headers.set("accept-ranges", "bytes");
  for (const name of ["content-length", "content-range"]) headers.delete(name);
  const selection = select(request, file.size, headers);
  const { status } = selection;
  if (!("start" in selection)) {
    for (const name of ["type", "encoding", "language", "disposition"]) {
      headers.delete(`content-${name}`);
    }
    // A cache must not keep a refusal for as long as it may keep the file.
    if (status !== 304) headers.set("cache-control", "no-store");
    if (status === 405) headers.set("allow", "GET, HEAD");
    if (status === 416) headers.set("content-range", `bytes */${file.size}`);
    return new Response(null, { status, headers });
  }
  const { start, end } = selection;
  if (!headers.has("content-type")) headers.set("content-type", "application/octet-stream");
  if (status === 206) headers.set("content-range", `bytes ${start}-${end - 1}/${file.size}`);
  headers.set("content-length", `${end - start}`);
  const empty = request.method === "HEAD" || start === end;
  return new Response(empty ? null : bodyOf(file, selection, finish), { status, headers });
}

/**
 * Answers a GET or HEAD with the plaintext of `file`, as RFC 9110 says: 200, 206 for one range, 304
 * or 412 for a condition, 416 for a range past the end, and 405 for another method. Only the chunks
 * that are sent are read. A damaged one breaks the body off, so that it never looks complete.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, openSeekable, rangeResponse, seal } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const file = await openSeekable(key, await seal(key, new TextEncoder().encode("hello, world")));
 * const request = new Request("http://localhost/", { headers: { range: "bytes=-5" } });
 * const response = await rangeResponse(request, file, { headers: { "content-type": "text/plain" } });
 * assert.equal(response.status, 206);
 * assert.equal(await response.text(), "world");
 * ```
 */
export async function rangeResponse(
  request: Request,
  file: ServedFile,
  options?: RangeResponseOptions,
): Promise<Response> {
  if (typeof file?.stream !== "function" || !file.header) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `rangeResponse serves what openSeekable resolves to, not ${typeName(file)}`,
    );
  }
  let open = options?.close === true;
  async function finish(): Promise<void> {
    if (!open) return;
    open = false;
    await (file.close ? file.close() : file.dispose());
  }

  let response: Response | undefined;
  try {
    const { headers, close = false } = checkOptions(options, ["headers", "close"], "rangeResponse");
    if (typeof close !== "boolean") {
      throw new SealkitError("INVALID_ARGUMENT", "close must be true or false");
    }
    if (typeof request?.headers?.get !== "function") {
      throw new SealkitError(
        "INVALID_ARGUMENT",
        `rangeResponse takes a Request of the Fetch API first, not ${typeName(request)}`,
      );
    }
    return response = respond(request, file, copyHeaders(headers), finish);
  } finally {
    if (!response?.body) await finish();
  }
}
