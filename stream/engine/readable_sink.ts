import type { Bytes } from "../../internal/bytes.ts";
import { Outlet } from "./outlet.ts";

/** How many finished bytes may wait for the reader before producers have to. */
const QUEUE_LIMIT = 2 ** 18;

/** An {@linkcode Outlet} whose output is read from a ReadableStream. */
export function readableOutlet(
  signal?: AbortSignal,
): { outlet: Outlet; readable: ReadableStream<Bytes> } {
  let controller: ReadableStreamDefaultController<Bytes>;
  let failure: { reason: unknown } | undefined;
  // With no high-water mark, `pull` means exactly that the reader has taken everything.
  const readable = new ReadableStream<Bytes>({
    start: (given) => void (controller = given),
    pull: () => failure ? controller.error(failure.reason) : outlet.wake(),
    cancel: (reason) => outlet.abort(reason),
  }, { highWaterMark: 0, size: (piece) => piece.length });
  const outlet: Outlet = new Outlet({
    take: (piece) => controller.enqueue(piece),
    isFull: () => -controller.desiredSize! >= QUEUE_LIMIT,
    close: () => controller.close(),
    fail(reason, atOnce): void {
      // An error would empty the queue, so where there is one it waits for `pull`.
      if (atOnce || controller.desiredSize === 0) controller.error(reason);
      else failure = { reason };
    },
  }, signal);
  return { outlet, readable };
}
