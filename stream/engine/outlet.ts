import { type Bytes, isBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { type Deferred, deferred, isPending, type MaybePromise } from "../../internal/promises.ts";

/** Output that belongs together, such as a chunk's ciphertext and tag. */
export type Pieces = readonly Bytes[];

/** Where an {@linkcode Outlet} puts its output: a ReadableStream, one array, or a file. */
export interface Sink {
  /** Takes the next piece, which owns its buffer or was lent by this sink. */
  take(piece: Bytes): void;
  /** Whether producers have to wait, until the sink calls {@linkcode Outlet.wake}. */
  isFull?(): boolean;
  /** Memory for a piece that is filled and pushed before anything else is lent or awaited. */
  lend?(length: number): Bytes;
  /** Nothing follows, and the output is whole. */
  close?(): void;
  /** Nothing follows, and the output is not whole. `atOnce` drops what has not been passed on. */
  fail?(reason: unknown, atOnce: boolean): void;
}

interface Failure {
  reason: unknown;
}

interface Entry {
  pieces?: Pieces;
  failure?: Failure;
  last?: boolean;
  delivered?: () => void;
}

function slip(what: string): Failure {
  const message = `the stream ${what}, so it is not known to be whole`;
  return { reason: new SealkitError("UNSUPPORTED", message) };
}

function settle(entry: Entry, pieces: Pieces): void {
  if (Array.isArray(pieces) && pieces.every(isBytes)) entry.pieces = pieces as Pieces;
  else entry.failure = slip("got something other than bytes for a chunk");
}

/**
 * The far end of a stream whose output is computed concurrently. Results reach the sink in the order
 * in which they were pushed, each as soon as those before it are done. A failure takes its place in
 * that order: the sink gets everything before it, then the error, and nothing after it.
 */
export class Outlet {
  readonly sink: Sink;
  readonly #pending: Entry[] = [];
  readonly #finished: Deferred<void> = deferred();
  readonly #cleanups: (() => void)[] = [];
  /** Made on demand, since it costs as much as sealing a short message. */
  #stopped: AbortController | undefined;
  #state: "open" | "closing" | "ended" = "open";
  #hasLast: boolean = false;
  #failure: Failure | undefined;
  #wake: (() => void) | undefined;

  /** Aborting `signal` fails the stream at once, dropping what the reader has not yet taken. */
  constructor(sink: Sink, signal?: AbortSignal) {
    this.sink = sink;
    if (!signal) return;
    const abort = (): void => this.abort(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    this.onFinish(() => signal.removeEventListener("abort", abort));
  }

  /** Aborted when the stream fails or is cancelled, so that work for it can stop. */
  get signal(): AbortSignal {
    this.#stopped ??= new AbortController();
    if (this.#failure) this.#stopped.abort(this.#failure.reason);
    return this.#stopped.signal;
  }

  /** The same as `signal.aborted`, which is too slow to read for each small write. */
  get failed(): boolean {
    return !!this.#failure;
  }

  /** Resolves once the sink has the last result; rejects with the first failure. */
  get finished(): Promise<void> {
    return this.#finished.promise;
  }

  /** The same as `signal.throwIfAborted()`, without making a signal. */
  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.reason;
  }

  /** Runs `cleanup` when the stream has ended, one way or the other. */
  onFinish(cleanup: () => void): void {
    if (this.#state === "ended") cleanup();
    else this.#cleanups.push(cleanup);
  }

  /**
   * Adds a result. `last` marks the one that shows the stream to be whole, and `delivered` runs
   * once the sink has it.
   */
  push(result: MaybePromise<Pieces>, last?: boolean, delivered?: () => void): void {
    const entry: Entry = { last, delivered };
    this.#pending.push(entry);
    if (isPending(result)) {
      result.then((pieces) => settle(entry, pieces), (reason) => entry.failure = { reason })
        .then(() => this.#deliver());
    } else {
      settle(entry, result);
      this.#deliver();
    }
  }

  /** Whether a producer that keeps at most `inFlight` results pending has to wait. */
  isFull(inFlight: number): boolean {
    this.throwIfFailed();
    return this.#pending.length >= inFlight || !!this.sink.isFull?.();
  }

  /** Waits until {@linkcode isFull} is false. There is one producer, so one waiter. */
  async room(inFlight: number = 1): Promise<void> {
    while (this.isFull(inFlight)) await new Promise<void>((resolve) => this.#wake = resolve);
  }

  /** Tells a waiting producer to look for room again. */
  wake(): void {
    this.#wake?.();
  }

  /**
   * Ends the output after the results pushed so far, and returns {@linkcode finished}. Unless the
   * last chunk is among them, that is a failure.
   */
  close(): Promise<void> {
    if (this.#state === "open") this.#state = "closing";
    this.#deliver();
    return this.finished;
  }

  /** Fails the output after the results pushed so far, and returns {@linkcode finished}. */
  fail(reason: unknown): Promise<void> {
    this.#pending.push({ failure: { reason } });
    this.#deliver();
    return this.finished;
  }

  /** Fails the output at once. */
  abort(reason: unknown): void {
    this.#stop({ reason }, true);
  }

  #deliver(): void {
    while (this.#state !== "ended" && this.#pending.length > 0) {
      const { pieces, failure, last, delivered } = this.#pending[0];
      if (failure) return this.#stop(failure, false);
      if (!pieces) break;
      this.#pending.shift();
      try {
        for (const piece of pieces) if (piece.length > 0) this.sink.take(piece);
        delivered?.();
      } catch (reason) {
        return this.#stop({ reason }, false);
      }
      this.#hasLast = !!last;
    }
    if (this.#state === "closing" && this.#pending.length === 0) {
      if (!this.#hasLast) return this.#stop(slip("ended before its last chunk"), false);
      this.sink.close?.();
      this.#finished.resolve();
      this.#end();
    }
    this.wake();
  }

  #stop(failure: Failure, atOnce: boolean): void {
    if (this.#state === "ended") return;
    this.#failure = failure;
    this.#pending.length = 0;
    this.#end();
    this.sink.fail?.(failure.reason, atOnce);
    this.#stopped?.abort(failure.reason);
    this.#finished.reject(failure.reason === undefined ? this.signal.reason : failure.reason);
    this.wake();
  }

  #end(): void {
    this.#state = "ended";
    for (const cleanup of this.#cleanups.splice(0)) cleanup();
  }
}
