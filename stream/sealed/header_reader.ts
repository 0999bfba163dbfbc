import { type Bytes, EMPTY } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { MaybePromise } from "../../internal/promises.ts";
import type { Stage } from "../engine/chunk_engine.ts";
import { PREFIX_LENGTH, readHeaderLength } from "./header.ts";
import { checkMagic } from "./magic.ts";

/** Collects a header from input that arrives in pieces of any size. */
export class HeaderReader {
  #bytes: Bytes = EMPTY;
  #filled: number = 0;

  /** How many more bytes are known to be needed. */
  get missing(): number {
    return (this.#bytes.length || PREFIX_LENGTH) - this.#filled;
  }

  /** Takes what belongs to the header, and returns how many bytes that was. */
  add(input: Uint8Array): number {
    if (this.#bytes === EMPTY) {
      const hasPrefix = input.length >= PREFIX_LENGTH;
      this.#bytes = new Uint8Array(hasPrefix ? readHeaderLength(input) : PREFIX_LENGTH);
    }
    const piece = input.subarray(0, this.missing);
    this.#bytes.set(piece, this.#filled);
    this.#filled += piece.length;
    if (this.missing > 0 || this.#bytes.length > PREFIX_LENGTH) return piece.length;
    const whole = new Uint8Array(readHeaderLength(this.#bytes));
    whole.set(this.#bytes);
    this.#bytes = whole;
    return piece.length + this.add(input.subarray(piece.length));
  }

  /** The whole header, or the error for input that ended before it did. */
  finish(): Bytes {
    if (this.missing === 0) return this.#bytes;
    checkMagic(this.#bytes.subarray(0, this.#filled));
    throw new SealkitError(
      "TRUNCATED",
      this.#filled === 0
        ? "the input is empty, and a sealed stream never is"
        : `the stream is truncated: it ends inside its header, after ${this.#filled} bytes`,
    );
  }
}

/** A stage that reads the header, then passes what follows to the stage that `begin` makes of it. */
export function afterHeader(begin: (header: Bytes) => Promise<Stage>): Stage {
  const reader = new HeaderReader();
  let body: Stage | undefined;
  return {
    write(bytes): MaybePromise<void> {
      if (body) return body.write(bytes);
      const used = reader.add(bytes);
      if (reader.missing > 0) return;
      const rest = bytes.subarray(used);
      return begin(reader.finish()).then((stage) => (body = stage).write(rest));
    },
    end: () => body ? body.end() : void reader.finish(),
  };
}
