// Moving bytes between files and web streams. The runtimes' own adapters allocate for every read,
// and some of them ignore backpressure.
import type { BlockReader } from "./blocks.ts";

type Write = (pieces: readonly Uint8Array[]) => Promise<void>;

/** How many bytes may gather while a write is under way. */
const BATCH = 2 ** 21;

export interface Transform {
  readonly writable: WritableStream<Uint8Array>;
  readonly readable: ReadableStream<Uint8Array>;
}

type Transferable = ArrayBuffer & { transfer?(length: number): ArrayBuffer };

let closedPort: MessagePort | undefined;

/**
 * Frees the memory of written pieces now. Left to the garbage collector, it piles up and is then
 * returned to the system, so that every new piece starts with page faults.
 */
function release(pieces: readonly Uint8Array[]): void {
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

/** Writes all of `readable`, whose pieces become ours. Pieces that arrive meanwhile are batched. */
export async function drain(readable: ReadableStream<Uint8Array>, write: Write): Promise<void> {
  const reader = readable.getReader();
  let batch: Uint8Array[] = [];
  let gathered = 0;
  let current: Promise<void> | undefined;
  let flushing: Promise<void> | undefined;

  async function flush(): Promise<void> {
    while (batch.length > 0) {
      const pieces = batch;
      batch = [];
      gathered = 0;
      await (current = write(pieces));
      release(pieces);
    }
    flushing = undefined;
  }

  try {
    for (let next; !(next = await reader.read()).done;) {
      batch.push(next.value);
      gathered += next.value.length;
      if (!flushing) {
        // A failed write must also end a read that is waiting for a stalled source.
        (flushing = flush()).catch((error) => reader.cancel(error).catch(() => {}));
      }
      if (gathered >= BATCH) await current;
    }
  } finally {
    // What was verified before a failure is still delivered.
    await flushing;
  }
}

/** Passes an input through `transform` to `write`. `beforeEnd` may refuse what has been read. */
export async function pump(
  blocks: BlockReader,
  transform: Transform,
  write: Write,
  advance: (bytes: number) => void,
  beforeEnd?: () => void,
): Promise<void> {
  const writer = transform.writable.getWriter();
  let failure: unknown;
  async function feed(): Promise<void> {
    for (let block; (block = await blocks.next());) {
      await writer.write(block);
      advance(block.length);
    }
    beforeEnd?.();
    await writer.close();
  }
  // Not awaited: a failure further on must not wait for more input. An abort errors the readable.
  feed().catch((error) => writer.abort(failure = error)).catch(() => {});
  await drain(transform.readable, write);
  if (failure) throw failure;
}
