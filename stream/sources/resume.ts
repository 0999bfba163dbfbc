// A range of bytes that takes as many requests as the network makes it need.
import { SealkitError } from "../../internal/errors.ts";
import type { Reply } from "./exchange.ts";
import { Backoff, type RetryPolicy, transient } from "./retry.ts";

/** An answer whose headers promise `length` bytes, from the offset that was asked for. */
export interface Part {
  reply: Reply;
  /** At least 1, and no more than was asked for: a server may cap its ranges. */
  length: number;
}

/** Makes one request for a range, and checks that the answer is of the same version as before. */
export type RequestPart = (offset: number, length: number, signal: AbortSignal) => Promise<Part>;

/** The bytes that earn a new set of retries. A server that only drips runs out of them. */
const PROGRESS = 512;

/** Gives exactly `length` bytes, 1 or more. After a transient failure it asks for the rest. */
export async function resumingStream(
  request: RequestPart,
  { offset, length }: { offset: number; length: number },
  policy: RetryPolicy,
  signal?: AbortSignal,
): Promise<ReadableStream<Uint8Array>> {
  signal?.throwIfAborted();
  const stop = new AbortController();
  const abort = (): void => stop.abort(signal?.reason);
  const release = (): void => signal?.removeEventListener("abort", abort);
  const fail = (error: unknown): never => {
    release();
    throw error;
  };
  signal?.addEventListener("abort", abort);
  const backoff = new Backoff(policy, stop.signal);
  const end = offset + length;
  let position = offset;
  let earned = offset;
  let part: { reply: Reply; end: number } | undefined;

  async function connect(): Promise<NonNullable<typeof part>> {
    const { reply, length } = await request(position, end - position, stop.signal);
    return { reply, end: position + length };
  }

  async function nextPiece(): Promise<Uint8Array> {
    const { reply, end } = part ??= await connect();
    try {
      const piece = await reply.next();
      const { status } = reply;
      // A body with no stated length ends cleanly when its connection drops.
      if (!piece) {
        throw transient(
          new SealkitError("HTTP_ERROR", "the server's answer broke off", { status }),
        );
      }
      const reached = position + piece.length;
      if (reached > end || reached === end && await hasMore(reply)) {
        const message = `the server sent too much when asked for ${length} bytes at ${offset}`;
        throw new SealkitError("SIZE_MISMATCH", message, { status });
      }
      if (reached === end) part = undefined;
      position = reached;
      return piece;
    } catch (error) {
      reply.cancel();
      part = undefined;
      throw error;
    }
  }

  part = await backoff.run(connect).catch(fail);
  return new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      controller.enqueue(await backoff.run(nextPiece).catch(fail));
      if (position - earned >= PROGRESS) {
        earned = position;
        backoff.reset();
      }
      if (position < end) return;
      release();
      controller.close();
    },
    cancel(reason): void {
      release();
      stop.abort(reason);
    },
  }, { highWaterMark: 0 });
}

/** Reads on to the body's end, which keeps the connection open. A failure there costs nothing. */
async function hasMore(reply: Reply): Promise<boolean> {
  for (let piece; (piece = await reply.next().catch(() => undefined));) {
    if (piece.length > 0) return true;
  }
  return false;
}
