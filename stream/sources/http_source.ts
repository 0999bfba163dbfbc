import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkOptions, checkTaskOptions } from "../../internal/options.ts";
import { runtime } from "../../internal/runtime.ts";
import { type ByteSource, type ByteSourceOptions, readRange } from "./source.ts";

/** Options of {@linkcode httpSource}. */
export interface HttpSourceOptions {
  /** Makes the requests; the global `fetch` by default. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Sent with every request, such as `Authorization`. */
  headers?: HeadersInit;
  /** Stops the first request, which finds the size. Each read takes its own. */
  signal?: AbortSignal;
}

/** What must stay the same from one response to the next. */
interface Version {
  size: number;
  validator: string | null;
}

function changed(): SealkitError {
  return new SealkitError("SOURCE_CHANGED", "the object changed between requests; open it again");
}

function copyHeaders(headers: HeadersInit | undefined): Headers {
  try {
    return new Headers(headers);
  } catch {
    // The runtime's own error quotes the value, which is often a token.
    throw new SealkitError("INVALID_ARGUMENT", "headers has a name or value that HTTP forbids");
  }
}

/** Checks that `response` answers a request for this range, and says what it is a range of. */
function checkResponse(
  response: Response,
  offset: number,
  length: number,
  known?: Version,
): Version {
  const { status, headers } = response;
  const validator = headers.get("etag") ?? headers.get("last-modified");
  // No range fits an empty object, which servers report in either of two ways.
  const empty = status === 416 || status === 200 && headers.get("content-length") === "0";
  if (known && (empty || status === 412)) throw changed();
  if (empty) return { size: 0, validator };
  if (status === 200) {
    throw new SealkitError(
      "UNSUPPORTED",
      "the server ignored the Range header; download the object through OpenStream instead",
    );
  }
  if (status !== 206) throw new SealkitError("HTTP_ERROR", `the server answered ${status}`);
  const range = /^bytes (\d+)-(\d+)\/(\d{1,16})$/i.exec(headers.get("content-range") ?? "");
  if (!range) {
    throw new SealkitError(
      "HTTP_ERROR",
      "the response has no Content-Range with a size; across origins, the server must list it " +
        "in Access-Control-Expose-Headers",
    );
  }
  const [first, last, size] = range.slice(1).map(Number);
  if (known && (size !== known.size || validator !== known.validator)) throw changed();
  const end = offset + length - 1;
  if (first !== offset || last !== end) {
    throw new SealkitError(
      first === offset && last < end ? "TRUNCATED" : "HTTP_ERROR",
      `the server sent bytes ${first}-${last} when asked for ${offset}-${end}`,
    );
  }
  return { size, validator };
}

/** Passes a response's body on. A connection that breaks within it is a short answer. */
function bodyOf(response: Response, signal: AbortSignal | undefined): ReadableStream<Uint8Array> {
  const reader = response.body?.getReader();
  return new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      const next = await reader?.read().catch((cause) => {
        signal?.throwIfAborted();
        throw new SealkitError("TRUNCATED", "the server's answer broke off early", { cause });
      });
      if (!next || next.done) controller.close();
      else controller.enqueue(next.value);
    },
    cancel: (reason) => reader?.cancel(reason),
  }, { highWaterMark: 0 });
}

/**
 * A source for `openSeekable` that reads an object with HTTP Range requests. It makes one request
 * now, to learn the size. Its own errors never quote the URL or a header, which may hold a token;
 * those of `fetch` pass through unchanged, and may.
 *
 * It fails with `UNSUPPORTED` if the server ignores `Range`, `TRUNCATED` if it answers short,
 * `SOURCE_CHANGED` if the object's size or ETag changes, and `HTTP_ERROR` for any other answer.
 */
export async function httpSource(
  url: string | URL,
  options?: HttpSourceOptions,
): Promise<ByteSource> {
  const given = checkOptions(options, ["fetch", "headers", "signal"], "httpSource");
  checkTaskOptions(given);
  const send = given.fetch ?? fetch;
  if (typeof send !== "function" || !(typeof url === "string" || url instanceof URL)) {
    throw new SealkitError("INVALID_ARGUMENT", "httpSource takes a URL, and a function as fetch");
  }
  const address = String(url);
  const common = copyHeaders(given.headers);
  // The Fetch standard adds this to a Range request; without it, a server may compress the whole.
  if (runtime() === "bun") common.set("accept-encoding", "identity");
  let version: Version | undefined;

  async function stream(
    offset: number,
    length: number,
    { signal }: ByteSourceOptions = {},
  ): Promise<ReadableStream<Uint8Array>> {
    const headers = new Headers(common);
    headers.set("range", `bytes=${offset}-${offset + length - 1}`);
    const response = await send(address, { headers, signal });
    try {
      version = checkResponse(response, offset, length, version);
    } catch (error) {
      // The body may be the whole object.
      response.body?.cancel().catch(() => {});
      throw error;
    }
    return bodyOf(response, signal);
  }

  async function read(offset: number, length: number, options?: ByteSourceOptions): Promise<Bytes> {
    const bytes = new Uint8Array(length);
    if (length === 0) return bytes;
    let filled = 0;
    const signal = options?.signal ?? new AbortController().signal;
    await readRange(source, { offset, length }, signal, (piece) => {
      bytes.set(piece, filled);
      filled += piece.length;
    });
    return bytes;
  }

  const probe = (await stream(0, 1, { signal: given.signal })).getReader();
  // Reading the one byte to its end keeps the connection open for the next request.
  if (!(await probe.read()).done && !(await probe.read()).done) await probe.cancel();
  const source: ByteSource = Object.freeze({ size: version!.size, read, stream });
  return source;
}
