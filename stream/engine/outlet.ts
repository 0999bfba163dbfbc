import type { Bytes } from "../../internal/bytes.ts";
import { type Deferred, deferred, isPending, type MaybePromise } from "../../internal/promises.ts";

/** Output that belongs together, such as a chunk's ciphertext and tag. Each piece owns its buffer. */
export type Pieces = readonly Bytes[];

/** How many finished bytes may wait for the reader before producers have to. */
const QUEUE_LIMIT = 2 ** 18;

interface Failure {
  reason: unknown;
}

interface Entry {
  pieces?: Pieces;
  failure?: Failure;
  delivered?: () => void;
}

/**
 * The readable end of a stream whose output is computed concurrently. Results come out in the order
 * in which they were pushed, each as soon as those before it are done. A failure takes its place in
 * that order: the reader gets everything before it, then the error, and nothing after it.
 */
export class Outlet {
  readonly readable: ReadableStream<Bytes>;
  readonly #pending: Entry[] = [];
  readonly #stopped: AbortController = new AbortController();
  readonly #finished: Deferred<void> = deferred();
  #controller!: ReadableStreamDefaultController<Bytes>;
  #closing: boolean = false;
  #failure: Failure | undefined;
  #wake: (() => void) | undefined;

  /** Aborting `signal` fails the stream at once, dropping what the reader has not yet taken. */
  constructor(signal?: AbortSignal) {
    // With no high-water mark, `pull` means exactly that the reader has taken everything.
    this.readable = new ReadableStream<Bytes>({
      start: (controller) => void (this.#controller = controller),
      pull: () => this.#failure ? this.#controller.error(this.#failure.reason) : this.#wake?.(),
      cancel: (reason) => this.#stop({ reason }),
    }, { highWaterMark: 0, size: (piece) => piece.length });
    if (!signal) return;
    const abort = (): void => this.abort(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    this.onFinish(() => signal.removeEventListener("abort", abort));
  }

  /** Aborted when the stream fails or is cancelled, so that work for it can stop. */
  get signal(): AbortSignal {
    return this.#stopped.signal;
  }

  /** The same as `signal.aborted`, which is too slow to read for each small write. */
  get failed(): boolean {
    return !!this.#failure;
  }

  /** Resolves once the last result is queued; rejects with the first failure. */
  get finished(): Promise<void> {
    return this.#finished.promise;
  }

  /** Runs `cleanup` when the stream has ended, one way or the other. */
  onFinish(cleanup: () => void): void {
    this.finished.then(cleanup, cleanup);
  }

  /** Adds a result. `delivered` runs once it is queued for the reader. */
  push(result: MaybePromise<Pieces>, delivered?: () => void): void {
    const entry: Entry = { delivered };
    this.#pending.push(entry);
    if (isPending(result)) {
      result.then((pieces) => entry.pieces = pieces, (reason) => entry.failure = { reason })
        .then(() => this.#deliver());
    } else {
      entry.pieces = result;
      this.#deliver();
    }
  }

  /** Whether a producer that keeps at most `inFlight` results pending has to wait. */
  isFull(inFlight: number): boolean {
    if (this.#failure) throw this.#failure.reason;
    return this.#pending.length >= inFlight || -this.#controller.desiredSize! >= QUEUE_LIMIT;
  }

  /** Waits until {@linkcode isFull} is false. There is one producer, so one waiter. */
  async room(inFlight: number = 1): Promise<void> {
    while (this.isFull(inFlight)) await new Promise<void>((resolve) => this.#wake = resolve);
  }

  /** Ends the output after the results pushed so far, and returns {@linkcode finished}. */
  close(): Promise<void> {
    this.#closing = true;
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
    if (this.#failure) return;
    this.#stop({ reason });
    this.#controller.error(reason);
  }

  #deliver(): void {
    while (!this.#failure && this.#pending.length > 0) {
      const { pieces, failure, delivered } = this.#pending[0];
      if (failure) return this.#failInOrder(failure);
      if (!pieces) break;
      this.#pending.shift();
      try {
        for (const piece of pieces) if (piece.length > 0) this.#controller.enqueue(piece);
        delivered?.();
      } catch (reason) {
        return this.#failInOrder({ reason });
      }
    }
    if (this.#closing && !this.#failure && this.#pending.length === 0) {
      this.#closing = false;
      this.#controller.close();
      this.#finished.resolve();
    }
    this.#wake?.();
  }

  #failInOrder(failure: Failure): void {
    // An error would empty the queue, so where there is one it waits for `pull`.
    if (this.#controller.desiredSize === 0) this.abort(failure.reason);
    else this.#stop(failure);
  }

  #stop(failure: Failure): void {
    if (this.#failure) return;
    this.#failure = failure;
    this.#pending.length = 0;
    this.#stopped.abort(failure.reason);
    this.#finished.reject(failure.reason === undefined ? this.signal.reason : failure.reason);
    this.#wake?.();
  }
}
