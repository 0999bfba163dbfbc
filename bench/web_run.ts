/** The size of a write, unless a benchmark is about that. */
export const WRITE = 65536;

/** Runs all of `input` through, and gives each piece of output to `sink`. */
export type Run = (input: Uint8Array, sink: (piece: Uint8Array) => void) => Promise<void>;

export type Web = ReadableStream<Uint8Array>;

/** A run through Web Streams, fed with writes of `size` bytes. */
export function webRun(transform: (source: Web) => Web | Promise<Web>, size: number = WRITE): Run {
  return async (input, sink) => {
    let offset = 0;
    const source = new ReadableStream<Uint8Array>({
      pull(controller): void {
        if (offset < input.length) {
          controller.enqueue(input.subarray(offset, offset += size));
        } else controller.close();
      },
    });
    const reader = (await transform(source)).getReader();
    for (let next; !(next = await reader.read()).done;) sink(next.value);
  };
}
