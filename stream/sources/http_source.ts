import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkOptions, checkTaskOptions } from "../../internal/options.ts";
import { runtime } from "../../internal/runtime.ts";
import { checkRangeReply, type Version } from "./content_range.ts";
import { exchange } from "./exchange.ts";
import { copyHeaders } from "./headers.ts";
import { type Part, resumingStream } from "./resume.ts";
import { Backoff, type RetryOptions, retryPolicy } from "./retry.ts";
import { type ByteSource, type ByteSourceOptions, readRange } from "../engine/byte_source.ts";

/** Options of {@linkcode httpSource}. */
export interface HttpSourceOptions extends RetryOptions {
  /** Makes the requests; the global `fetch` by default. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Sent with every request, such as `Authorization`. */
  headers?: HeadersInit;
  /** Stops the first request, which finds the size. Each read takes its own. */
  signal?: AbortSignal;
}

const OPTIONS = ["fetch", "headers", "signal", "retries", "stallTimeout"] as const;

function isRequest(url: string, init?: RequestInit): boolean {
  try {
    return Boolean(new Request(url, init));
  } catch {
    return false;
  }
}

/** Keeps a cache from mixing versions. workerd, under an older date, throws at the option. */
export function uncached(): RequestInit {
  const init = { cache: "no-store" } as const;
  return isRequest("http://localhost/", init) ? init : {};
}

/**
 * A source for `openSeekable` that reads an object with HTTP Range requests. It makes one request
 * now, to learn the size. A dropped connection, a stall, 408, 429 and 5xx are retried from the byte
 * reached. Its errors never quote the URL or a header, which may hold a token.
 *
 * It fails with `UNSUPPORTED` if the server ignores `Range`, `SOURCE_CHANGED` if the object's size
 * or ETag changes, and `HTTP_ERROR` for any other answer, or when the retries have run out.
 */
export async function httpSource(
  url: string | URL,
  options?: HttpSourceOptions,
): Promise<ByteSource> {
  const given = checkOptions(options, OPTIONS, "httpSource");
  checkTaskOptions(given);
  const policy = retryPolicy(given);
  const send = given.fetch ?? fetch;
  const address = typeof url === "string" ? url : url?.href;
  // A fetch of the caller's own may know addresses that the runtime's does not.
  if (
    typeof send !== "function" || typeof address !== "string" || !given.fetch && !isRequest(address)
  ) {
    throw new SealkitError("INVALID_ARGUMENT", "httpSource takes a URL, and a function as fetch");
  }
  const common = copyHeaders(given.headers);
  // The Fetch standard adds this to a Range request; without it, a server may compress the whole.
  if (runtime() === "bun") common.set("accept-encoding", "identity");
  const init = uncached();
  let version: Version | undefined;

  async function request(offset: number, length: number, signal?: AbortSignal): Promise<Part> {
    const headers = new Headers(common);
    headers.set("range", `bytes=${offset}-${offset + length - 1}`);
    const reply = await exchange(
      (signal) => send(address, { ...init, headers, signal }),
      { signal, stallTimeout: policy.stallTimeout },
    );
    try {
      const found = checkRangeReply(reply, { offset, length }, version);
      version ??= found.version;
      return { reply, length: found.length };
    } catch (error) {
      // The body may be the whole object.
      reply.cancel();
      throw error;
    }
  }

  function stream(
    offset: number,
    length: number,
    { signal }: ByteSourceOptions = {},
  ): Promise<ReadableStream<Uint8Array>> {
    if (length === 0) return Promise.resolve(new Blob([]).stream());
    return resumingStream(request, { offset, length }, policy, signal);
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

  const { reply } = await new Backoff(policy, given.signal).run(() => request(0, 1, given.signal));
  try {
    // Reading the one byte to its end keeps the connection open for the next request.
    if (await reply.next() && await reply.next()) reply.cancel();
  } catch {
    // The headers have told all that is needed.
    given.signal?.throwIfAborted();
  }
  const source: ByteSource = Object.freeze({ size: version!.size, read, stream });
  return source;
}
