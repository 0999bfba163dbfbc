// Runs a conversion between two callbacks, such as a file's read and write. No stream stands in
// between, so output memory can be used again.
import { borrowBytes, type Bytes } from "../../internal/bytes.ts";
import { type Conversion, run, type RunOptions } from "./conversion.ts";
import { Outlet, type Sink } from "./outlet.ts";

/** Writes every byte of the pieces, which stay valid until it settles. Calls do not overlap. */
export type Write = (pieces: readonly Uint8Array[]) => Promise<void>;

/** Input in blocks, as {@linkcode pump} takes it, and its length if that is known. */
export interface Feed {
  readonly size: number | undefined;
  next(): Promise<Uint8Array | undefined>;
}

/** How many bytes may gather while a write is under way. */
const BATCH = 2 ** 21;

type Transferable = ArrayBuffer & { transfer?(length: number): ArrayBuffer };

let closedPort: MessagePort | undefined;

/**
 * Frees the memory of written pieces now. Left to the garbage collector, it piles up and is then
 * returned to the system, so that every new piece starts with page faults.
 */
export function release(pieces: readonly Uint8Array[]): void {
  const buffers = pieces
    .filter((piece) => piece.length >= 8192 && piece.buffer.byteLength - piece.length <= 16)
    .map((piece) => piece.buffer as Transferable);
  if (buffers.length === 0) return;
  if (typeof buffers[0].transfer === "function") {
    return buffers.forEach((buffer) => buffer.transfer!(0));
  }
  // Node 20 has no transfer(), but a message to a closed port is dropped along with its buffers.
  if (!closedPort) (closedPort = new MessageChannel().port1).close();
  closedPort.postMessage(undefined, buffers);
}

/** What one write takes. */
interface Batch {
  pieces: Bytes[];
  length: number;
  /** The memory that is lent out, and how much of it. */
  slab?: Bytes;
  used: number;
}

/** Gathers pieces in one batch while the other is being written. */
class BatchSink implements Sink {
  readonly outlet: Outlet;
  readonly #write: Write;
  #batch: Batch = { pieces: [], length: 0, used: 0 };
  #spare: Batch = { pieces: [], length: 0, used: 0 };
  /** Settles when all that has been taken is written; stays rejected after a failed write. */
  flushing: Promise<void> | undefined;

  constructor(write: Write, signal: AbortSignal | undefined) {
    this.#write = write;
    this.outlet = new Outlet(this, signal);
  }

  isFull(): boolean {
    return this.#batch.length >= BATCH;
  }

  readonly lend = (length: number): Bytes => {
    const batch = this.#batch;
    // A short file needs no slab, and is spared the time that one takes to make.
    if (!batch.slab && batch.length < 2 ** 17) return new Uint8Array(length);
    // The 32 more keep a full slab from looking like a piece with a buffer of its own.
    batch.slab ??= new Uint8Array(BATCH + length + 32);
    if (batch.used + length + 32 > batch.slab.length) return new Uint8Array(length);
    return batch.slab.subarray(batch.used, batch.used += length);
  };

  take(piece: Bytes): void {
    const { pieces, slab } = this.#batch;
    const before = pieces.at(-1);
    const start = before?.byteOffset ?? 0;
    const adjoins = slab && piece.buffer === slab.buffer && before?.buffer === slab.buffer &&
      start + before.length === piece.byteOffset;
    if (adjoins) pieces[pieces.length - 1] = slab.subarray(start, piece.byteOffset + piece.length);
    else pieces.push(piece);
    this.#batch.length += piece.length;
    // A failed write must also end a read that is waiting for a stalled source.
    if (!this.flushing) (this.flushing = this.#flush()).catch((error) => this.outlet.abort(error));
  }

  fail(_reason: unknown, atOnce: boolean): void {
    if (atOnce) this.#batch.pieces = [];
  }

  async #flush(): Promise<void> {
    // Lets the producer add all that it has ready.
    await undefined;
    while (this.#batch.pieces.length > 0) {
      const batch = this.#batch;
      [this.#batch, this.#spare] = [this.#spare, batch];
      const writing = this.#write(batch.pieces);
      this.outlet.wake();
      await writing;
      release(batch.pieces);
      batch.pieces = [];
      batch.length = batch.used = 0;
    }
    this.flushing = undefined;
  }
}

/**
 * Passes what `next` gives, up to its `undefined`, through `conversion` to `write`. A block may be
 * refilled once `next` is called again. If `next` throws, no last chunk is made. What was verified
 * before a failure is still written, and `write` is not running when this settles.
 */
export async function pump<H>(
  conversion: Conversion<H>,
  next: () => Promise<Uint8Array | undefined>,
  write: Write,
  options?: RunOptions<H>,
): Promise<void> {
  const sink = new BatchSink(write, conversion.signal);
  const { outlet } = sink;
  const stage = run(conversion, outlet, options);
  const feed = async (): Promise<void> => {
    for (let block; !outlet.failed && (block = await next());) {
      await stage.write(borrowBytes(block, "a piece of the input"));
    }
    await stage.end();
  };
  // Not awaited: a failure further on must not wait for more input.
  feed().catch((error) => void outlet.fail(error));
  try {
    await outlet.finished;
  } finally {
    await sink.flushing;
  }
}
