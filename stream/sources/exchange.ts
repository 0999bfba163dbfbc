// One request and its answer. A network that fails or falls silent is a transient HTTP_ERROR.
import { SealkitError } from "../../internal/errors.ts";
import { abortable } from "../../internal/pacer.ts";
import { LONGEST_TIMER, transient } from "./retry.ts";

/** A response whose body is watched. Read it to its end, or cancel it. */
export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  /** The body's next piece, or `undefined` at its end. */
  next(): Promise<Uint8Array | undefined>;
  /** Drops the rest of the body. */
  cancel(): void;
}

/** Options of {@linkcode exchange}. */
export interface ExchangeOptions {
  signal?: AbortSignal;
  /** The longest wait for a piece of the body, in milliseconds. A slow reader is not counted. */
  stallTimeout: number;
  /** The longest wait for the headers, which includes any upload; `stallTimeout` by default. */
  replyTimeout?: number;
}

type Failure = Partial<Error> & { code?: unknown; cause?: Failure };

/**
 * Tells the network's failures from a refused permission, or an error of a caller's own `fetch`.
 * The standard's is a TypeError; Bun and Node's libraries give a code, and workerd only words.
 */
function isNetworkFailure({ name, code, message }: Failure): boolean {
  if (name === "SealkitError" || name === "AbortError") return false;
  return name === "TypeError" || name === "TimeoutError" || typeof code === "string" ||
    /network|connection|socket|^internal error/i.test(`${message}`);
}

/** The runtime's own error is not kept as the cause, since it may hold a signed URL. */
function networkError(what: string, failure: Failure, status?: number): SealkitError {
  const { message = "no reason given", code } = failure.cause?.message ? failure.cause : failure;
  const reason = `${message}`.replace(/[^\s("']*(:\/\/|\?\S)\S*/g, "URL").replace(/\p{Cc}/gu, " ");
  const cause = Object.assign(new Error(reason), { code });
  return transient(new SealkitError("HTTP_ERROR", `${what}: ${reason}`, { cause, status }));
}

/** Makes one request with `send`, which should stop on the signal that it is given. */
export async function exchange(
  send: (signal: AbortSignal) => Promise<Response>,
  { signal, stallTimeout, replyTimeout = stallTimeout }: ExchangeOptions,
): Promise<Reply> {
  signal?.throwIfAborted();
  const request = new AbortController();
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  let status: number | undefined;
  const release = (): void => signal?.removeEventListener("abort", abort);
  const cancel = (): void => {
    release();
    reader?.cancel().catch(() => {});
  };
  const abort = (): void => {
    request.abort(signal?.reason);
    cancel();
  };
  signal?.addEventListener("abort", abort);

  /** Waits for the server, even where `send` ignores its signal. */
  async function watch<T>(work: Promise<T>, limit: number): Promise<T> {
    const timer = setTimeout(() => {
      const message = `the server sent nothing for ${limit / 1000} s`;
      request.abort(transient(new SealkitError("HTTP_ERROR", message, { status })));
    }, Math.min(limit, LONGEST_TIMER));
    try {
      return await abortable(work, request.signal);
    } catch (error) {
      cancel();
      request.signal.throwIfAborted();
      const failure: Failure = Object(error);
      if (reader) throw networkError("the server's answer broke off", failure, status);
      throw isNetworkFailure(failure) ? networkError("the request failed", failure) : error;
    } finally {
      clearTimeout(timer);
    }
  }

  async function start(): Promise<Headers> {
    const response = await send(request.signal);
    status = response.status;
    reader = response.body?.getReader();
    if (request.signal.aborted) cancel();
    return response.headers;
  }

  async function next(): Promise<Uint8Array | undefined> {
    const piece = reader && (await watch(reader.read(), stallTimeout)).value;
    if (!piece) release();
    return piece;
  }

  const headers = await watch(start(), replyTimeout);
  return { status: status!, headers, next, cancel };
}
