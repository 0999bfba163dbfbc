// Reading an input of any size through two buffers: one is filled while the other is used.
import type { Bytes } from "../internal/bytes.ts";
import { abortable } from "../internal/pacer.ts";
import type { ByteSource } from "../stream/engine/byte_source.ts";
import { type FileInput, openOrigin, type Origin } from "./origins.ts";

/** The size of each buffer, unless the input is smaller. */
export const BLOCK = 2 ** 21;

export class Input {
  readonly origin: Origin;
  /** How many bytes `next` has handed out. */
  total: number = 0;
  readonly #signal: AbortSignal | undefined;
  #buffer: Bytes;
  #spare: Bytes | undefined;
  /** How much of the buffer has been read. */
  #length: number = 0;
  #ended: boolean = false;
  #ahead: Promise<void> | undefined;

  /** `signal` ends a wait for input. */
  constructor(origin: Origin, signal?: AbortSignal) {
    this.origin = origin;
    this.#signal = signal;
    // One byte more than the input, so that its end is found without a second buffer.
    this.#buffer = new Uint8Array(Math.min(BLOCK, (origin.size ?? 65536) + 1));
  }

  async #fill(): Promise<void> {
    if (this.#length === this.#buffer.length) {
      const larger = new Uint8Array(Math.max(BLOCK, 2 * this.#length));
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    const reading = this.origin.read(this.#buffer.subarray(this.#length));
    const count = await abortable(reading, this.#signal);
    this.#length += count;
    this.#ended = count === 0;
  }

  /**
   * Before the first `next`: at least `length` bytes from the start of the input, or all of a
   * shorter input. `next` still hands them out.
   */
  async peek(length: number): Promise<Bytes> {
    while (this.#length < length && !this.#ended) await this.#fill();
    return this.#buffer.subarray(0, this.#length);
  }

  /** Before the first `next`: the input as a stream, for a look at its header. */
  preview(): ReadableStream<Uint8Array> {
    let seen = 0;
    return new ReadableStream({
      pull: async (controller): Promise<void> => {
        const piece = (await this.peek(seen + 1)).slice(seen, seen + 65536);
        seen += piece.length;
        if (piece.length > 0) controller.enqueue(piece);
        else controller.close();
      },
    }, { highWaterMark: 0 });
  }

  /** The next bytes, valid until the next call, or `undefined` at the end. */
  async next(): Promise<Bytes | undefined> {
    await this.#ahead;
    await this.peek(1);
    // What claims to be over most likely is, and then needs no other buffer.
    const last = this.total + this.#length === this.origin.size;
    const block = await this.peek(last && this.#length < BLOCK ? this.#length + 1 : 0);
    if (block.length === 0) return undefined;
    this.total += block.length;
    this.#length = 0;
    if (!this.#ended) {
      const spare = this.#spare && this.#spare.length >= BLOCK ? this.#spare : undefined;
      [this.#buffer, this.#spare] = [spare ?? new Uint8Array(BLOCK), this.#buffer];
      this.#ahead = this.#fill();
      // A failure is met by the next call, if there is one.
      this.#ahead.catch(() => {});
    }
    return block;
  }
}

/** Opens `from` for `work`, and closes or cancels it afterwards. */
export async function withInput<T>(
  from: FileInput | ByteSource,
  work: (input: Input) => Promise<T>,
  { name = "the input", signal }: { name?: string; signal?: AbortSignal } = {},
): Promise<T> {
  const opening = openOrigin(from, name);
  const origin = await abortable(opening, signal).catch((error) => {
    opening.then((late) => late.close(), () => {});
    throw error;
  });
  try {
    return await work(new Input(origin, signal));
  } finally {
    origin.close();
  }
}
