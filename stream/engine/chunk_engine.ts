import { keepFreedMemory } from "../../internal/allocator.ts";
import { type Bytes, checkBytes, EMPTY, wipe } from "../../internal/bytes.ts";
import { Pacer } from "../../internal/pacer.ts";
import { isPending, type MaybePromise } from "../../internal/promises.ts";
import { runtime } from "../../internal/runtime.ts";
import type { Outlet, Pieces, Sink } from "./outlet.ts";

/** Something that takes a stream's input, one call at a time, and pushes to an {@linkcode Outlet}. */
export interface Stage {
  /** Takes `bytes`, and is done with them when it returns or its promise settles. */
  write(bytes: Bytes): MaybePromise<void>;
  /** Called once after the last write, and never after a failure. */
  end(): MaybePromise<void>;
}

/** What a format does to one chunk, in one direction. */
export interface ChunkCodec {
  /** Input bytes in a full chunk. */
  readonly size: number;
  /**
   * Whether a full chunk is held back until it is known if input follows, so that the last chunk may
   * be full. Otherwise a full chunk is processed at once, and the last one is shorter, maybe empty.
   */
  readonly holdsBack?: boolean;
  /** Whether `process` reads its input until its promise settles, not just until it returns. */
  readonly keepsInput?: boolean;
  /**
   * Seals or opens chunk `index`. Calls come in order, but their promises overlap. A codec that
   * answers at once may write into what it gets from `lend`.
   */
  process(input: Bytes, index: number, last: boolean, lend?: Sink["lend"]): MaybePromise<Pieces>;
}

/** WebCrypto works on other threads. More calls under way cost memory, and gain little speed. */
const MAX_IN_FLIGHT = 16;
const MAX_BYTES_IN_FLIGHT = 2 ** 22;

/**
 * Cuts input of any shape into chunks for a codec, and keeps a bounded number of them in flight.
 * A chunk that lies whole in one write is processed from there; only the others are copied.
 */
export class ChunkEngine implements Stage {
  readonly #codec: ChunkCodec;
  readonly #outlet: Outlet;
  readonly #onChunk: ((inputLength: number) => void) | undefined;
  readonly #inFlight: number;
  // Bun frees used chunks between turns of its event loop, and is faster the sooner it does.
  readonly #pacer: Pacer = new Pacer(undefined, runtime() === "bun" ? 1 : undefined);
  readonly #spare: Bytes[] = [];
  #buffer: Bytes | undefined;
  #filled: number = 0;
  #index: number = 0;

  /** `onChunk` is called in order, as each chunk's output is delivered. */
  constructor(codec: ChunkCodec, outlet: Outlet, onChunk?: (inputLength: number) => void) {
    this.#codec = codec;
    this.#outlet = outlet;
    this.#onChunk = onChunk;
    this.#inFlight = Math.min(MAX_IN_FLIGHT, Math.ceil(MAX_BYTES_IN_FLIGHT / codec.size));
    outlet.onFinish(() => wipe(this.#buffer, ...this.#spare));
  }

  write(bytes: Bytes): MaybePromise<void> {
    const end = bytes.length;
    const offset = this.#take(bytes, 0, end);
    return offset < 0 ? undefined : this.#takeRest(bytes, offset, end);
  }

  end(): MaybePromise<void> {
    if (!this.#outlet.isFull(this.#inFlight + 1)) return this.#processBuffer(true);
    return this.#outlet.room(this.#inFlight + 1).then(() => this.#processBuffer(true));
  }

  /** Takes input until it is used up (-1), or until it has to wait (the offset reached). */
  #take(bytes: Bytes, offset: number, end: number): number {
    // The producer may have transferred its buffer away while this write was waiting.
    if (bytes[0] === undefined) checkBytes(bytes, "what is written to the stream");
    const { size, holdsBack, keepsInput } = this.#codec;
    const lookahead = holdsBack ? 1 : 0;
    while (this.#filled + end - offset >= size + lookahead) {
      // Even WebCrypto may finish without a turn of the event loop, which would starve timers.
      if (this.#outlet.isFull(this.#inFlight) || this.#pacer.due) {
        return offset;
      }
      const piece = bytes.subarray(offset, offset += size - this.#filled);
      if (this.#filled === 0 && !keepsInput) {
        this.#process(piece, false);
      } else {
        this.#append(piece);
        this.#processBuffer(false);
      }
    }
    if (offset < end) this.#append(offset === 0 ? bytes : bytes.subarray(offset, end));
    return -1;
  }

  async #takeRest(bytes: Bytes, offset: number, end: number): Promise<void> {
    while (offset >= 0) {
      if (this.#pacer.due) await this.#pacer.pause();
      await this.#outlet.room(this.#inFlight);
      offset = this.#take(bytes, offset, end);
    }
  }

  #append(piece: Bytes): void {
    const held = this.#buffer ??= this.#spare.pop();
    if (!held || held.length < this.#filled + piece.length) {
      // A short message comes in one piece, and would spend most of its time on a full buffer.
      this.#buffer = new Uint8Array(held || this.#index > 0 ? this.#codec.size : piece.length);
      if (held) this.#buffer.set(held);
      wipe(held);
    }
    this.#buffer!.set(piece, this.#filled);
    this.#filled += piece.length;
  }

  #processBuffer(last: boolean): void {
    const buffer = this.#buffer;
    const result = this.#process(buffer?.subarray(0, this.#filled) ?? EMPTY, last);
    this.#filled = 0;
    if (buffer && this.#codec.keepsInput && isPending(result)) {
      this.#buffer = undefined;
      const recycle = (): unknown => this.#spare.push(buffer);
      result.then(recycle, recycle);
    }
  }

  #process(input: Bytes, last: boolean): MaybePromise<Pieces> {
    const { length } = input;
    const onChunk = this.#onChunk;
    // Only a long stream is worth it.
    if (this.#index === 64) keepFreedMemory();
    const result = this.#codec.process(input, this.#index++, last, this.#outlet.sink.lend);
    this.#outlet.push(result, last, onChunk && (() => onChunk(length)));
    return result;
  }
}
