// Reading an input of any size through two buffers: one is filled while the other is used.

interface Input {
  readonly name: string;
  read(buffer: Uint8Array): Promise<number>;
}

/** The size of each buffer. */
export const BLOCK = 2 ** 21;

export class BlockReader<I extends Input = Input> {
  readonly input: I;
  /** How many bytes `next` has handed out. */
  total: number = 0;
  #buffer: Uint8Array = new Uint8Array(BLOCK);
  #spare: Uint8Array | undefined;
  /** How much of the buffer has been read. */
  #length: number = 0;
  #ended: boolean = false;
  #ahead: Promise<void> | undefined;

  constructor(input: I) {
    this.input = input;
  }

  async #fill(): Promise<void> {
    const count = await this.input.read(this.#buffer.subarray(this.#length));
    this.#length += count;
    this.#ended = count === 0;
  }

  /**
   * Before the first `next`: at least `length` bytes from the start of the input, or all of a
   * shorter input. `next` still hands them out.
   */
  async peek(length: number): Promise<Uint8Array> {
    while (this.#length < length && !this.#ended) await this.#fill();
    return this.#buffer.subarray(0, this.#length);
  }

  /** The next bytes, valid until the next call, or `undefined` at the end. */
  async next(): Promise<Uint8Array | undefined> {
    await this.#ahead;
    const block = await this.peek(1);
    if (block.length === 0) return undefined;
    this.total += block.length;
    this.#length = 0;
    if (!this.#ended) {
      [this.#buffer, this.#spare] = [this.#spare ?? new Uint8Array(BLOCK), this.#buffer];
      this.#ahead = this.#fill();
      // A failure is met by the next call, if there is one.
      this.#ahead.catch(() => {});
    }
    return block;
  }
}
