// Reading one version of an object, with ranges side by side.
import { type Bytes, EMPTY } from "../../internal/bytes.ts";
import { type Deferred, deferred } from "../../internal/promises.ts";
import { checkRangeReply, type Version } from "../../stream/sources/content_range.ts";
import { type Part, type RequestPart, resumingStream } from "../../stream/sources/resume.ts";
import { Backoff } from "../../stream/sources/retry.ts";
import {
  type ByteSource,
  type ByteSourceOptions,
  readRange,
} from "../../stream/engine/byte_source.ts";
import type { Target } from "./client.ts";
import { checkTransfer, type TransferOptions } from "./options.ts";

/** One version of an object. Reading fails with `SOURCE_CHANGED` once it has been replaced. */
export interface Download {
  source: ByteSource;
  etag: string | undefined;
  /** Those of the first answer, which hold the object's metadata. */
  headers: Headers;
}

type OpenRange = (
  offset: number,
  length: number,
  signal: AbortSignal,
) => Promise<ReadableStream<Uint8Array>>;

/** The first request takes this much: a padded header, or all of a small object. */
const FIRST_READ = 2 ** 17;

/** Reads a stream as fast as it comes. The result gives its pieces, and then its end or error. */
function prefetch(
  opening: Promise<ReadableStream<Uint8Array>>,
): () => Promise<Uint8Array | undefined> {
  const pieces: Uint8Array[] = [];
  let arrival: Deferred<void> | undefined;
  let ended = false;
  const done = opening.then(async (stream) => {
    for (let next, reader = stream.getReader(); !(next = await reader.read()).done;) {
      pieces.push(next.value);
      arrival?.resolve();
    }
  });
  done.catch(() => {}).then(() => {
    ended = true;
    arrival?.resolve();
  });
  return async () => {
    while (pieces.length === 0 && !ended) await (arrival = deferred<void>()).promise;
    return pieces.shift() ?? await done ?? undefined;
  };
}

/** Gives `first`, then the bytes up to `end`, of which at most `concurrency` ranges are held. */
function inOrder(
  open: OpenRange,
  { first, offset, end }: { first: Bytes; offset: number; end: number },
  { concurrency, partSize }: Required<TransferOptions>,
  signal: AbortSignal | undefined,
): ReadableStream<Uint8Array> {
  signal?.throwIfAborted();
  const stop = new AbortController();
  const abort = (): void => stop.abort(signal?.reason);
  const finish = (reason?: unknown): void => {
    signal?.removeEventListener("abort", abort);
    stop.abort(reason);
  };
  signal?.addEventListener("abort", abort);
  const ranges: ReturnType<typeof prefetch>[] = [];

  async function next(): Promise<Uint8Array | undefined> {
    for (;; ranges.shift()) {
      stop.signal.throwIfAborted();
      for (; ranges.length < concurrency && offset < end; offset += partSize) {
        ranges.push(prefetch(open(offset, Math.min(partSize, end - offset), stop.signal)));
      }
      const piece = await ranges[0]?.();
      if (piece || ranges.length === 0) return piece;
    }
  }

  return new ReadableStream<Uint8Array>({
    start: (controller) => void (first.length > 0 && controller.enqueue(first)),
    async pull(controller): Promise<void> {
      const piece = await next().catch((error) => {
        finish(error);
        throw error;
      });
      if (piece) return controller.enqueue(piece);
      finish();
      controller.close();
    },
    cancel: finish,
  }, { highWaterMark: 0 });
}

/** Reads a range of `source` into an array that nothing else can change. */
export async function readOwn(
  source: ByteSource,
  offset: number,
  length: number,
  signal: AbortSignal = new AbortController().signal,
  into: Bytes = new Uint8Array(length),
): Promise<Bytes> {
  let filled = 0;
  if (length === 0) return into;
  await readRange(source, { offset, length, batch: 2 ** 22 }, signal, (piece) => {
    into.set(piece, filled);
    filled += piece.length;
  });
  return into;
}

/** Makes the first request, which fixes the version that all later ones ask for. */
export async function download(
  target: Target,
  options: TransferOptions & ByteSourceOptions,
): Promise<Download> {
  const { client } = target;
  const transfer = checkTransfer(options);
  let version: Version | undefined;

  async function request(offset: number, length: number, signal?: AbortSignal): Promise<Part> {
    const headers: Record<string, string> = { range: `bytes=${offset}-${offset + length - 1}` };
    if (version?.etag) headers["if-match"] = version.etag;
    const reply = await client.open(target, { method: "GET", headers, signal }, [412, 416]);
    try {
      // The first request does not know the size, and may reach past it.
      const size = /\/(\d+)$/.exec(reply.headers.get("content-range") ?? "")?.[1];
      if (!version && size) length = Math.min(length, Number(size));
      const checked = checkRangeReply(reply, { offset, length }, version);
      version = checked.version;
      return { reply, length: checked.length };
    } catch (error) {
      reply.cancel();
      throw error;
    }
  }

  const probe = await new Backoff(client.policy, options.signal)
    .run(() => request(0, FIRST_READ, options.signal));
  const { size, etag } = version!;
  // The probe's body is read as any other range is, so that it too goes on after a break.
  const unread = [probe];
  const ask: RequestPart = (...range) => Promise.resolve(unread.pop() ?? request(...range));
  const open: OpenRange = (offset, length, signal) =>
    resumingStream(ask, { offset, length }, client.policy, signal);
  let head = EMPTY;
  const source: ByteSource = Object.freeze({
    size,
    read: (offset: number, length: number, { signal }: ByteSourceOptions = {}) =>
      readOwn(source, offset, length, signal),
    stream(offset: number, length: number, { signal }: ByteSourceOptions = {}) {
      const first = head.slice(offset, offset + length);
      const range = { first, offset: offset + first.length, end: offset + length };
      return inOrder(open, range, transfer, signal);
    },
  });
  head = await readOwn(source, 0, probe.length, options.signal).finally(probe.reply.cancel);
  return { source, etag, headers: probe.reply.headers };
}
