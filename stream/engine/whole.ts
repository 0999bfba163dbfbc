// Runs a conversion on bytes that are in memory, with no stream around it.
import {
  type Bytes,
  checkBytes,
  isBytes,
  joinBytes,
  typeName,
  wipe,
} from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { abortable } from "../../internal/pacer.ts";
import { exactUtf8 } from "../../internal/text.ts";
import { type Conversion, run } from "./conversion.ts";
import { Outlet, type Sink } from "./outlet.ts";

/** Input up to this length is done sooner than another thread could be asked. */
const BRIEF = 2 ** 16;

/**
 * Holds a copy of the input, which the caller is free to change, and collects the output. Where the
 * output's length was guessed right, both share one array: fresh memory costs more than the cipher.
 */
class Collector implements Sink {
  /** The copy of the input, in one or two parts. */
  readonly input: Bytes[];
  readonly #shared: Bytes | undefined;
  readonly #pieces: Bytes[] = [];
  #output: Bytes | undefined;
  #filled: number = 0;
  #scratch: Bytes | undefined;

  constructor(input: Uint8Array, guess: number | undefined) {
    if (guess === undefined) {
      this.input = [new Uint8Array(input)];
      return;
    }
    // Output that grows must start before its input, and output that shrinks may start with it.
    const shared = this.#shared = new Uint8Array(guess);
    const start = Math.max(0, guess - input.length);
    shared.set(input.subarray(0, guess), start);
    this.input = [shared.subarray(start), new Uint8Array(input.subarray(guess))];
  }

  /** Makes room for `length` bytes of output. Without this call, the pieces are joined at the end. */
  expect(length: number): void {
    this.#output = this.#shared?.length === length ? this.#shared : new Uint8Array(length);
  }

  readonly lend = (length: number): Bytes => {
    if (!this.#output) return new Uint8Array(length);
    if (!this.#scratch || this.#scratch.length < length) this.#scratch = new Uint8Array(length);
    return this.#scratch.subarray(0, length);
  };

  take(piece: Bytes): void {
    if (!this.#output) return void this.#pieces.push(piece);
    this.#output.set(piece, this.#filled);
    this.#filled += piece.length;
    wipe(piece);
  }

  /** The output, once the stream has closed. */
  result(): Bytes {
    if (!this.#output) return joinBytes(this.#pieces);
    if (this.#filled === this.#output.length) return this.#output;
    throw new SealkitError("SIZE_MISMATCH", "the output is shorter than its input calls for");
  }

  /** Wipes everything but `kept`. */
  dispose(kept: Bytes | undefined): void {
    for (const piece of this.#pieces) wipe(piece);
    if (!kept || kept !== this.#shared) wipe(...this.input, this.#shared);
    if (!kept) wipe(this.#output);
  }
}

async function collect(conversion: Conversion, input: Uint8Array): Promise<Bytes> {
  const { length } = input;
  const brief = length <= BRIEF;
  const collector = new Collector(input, brief ? undefined : conversion.guessLength?.(input));
  const outlet = new Outlet(collector, conversion.signal);
  const stage = run(conversion, outlet, {
    brief,
    onBody: ({ outputLength }) => outputLength && collector.expect(outputLength(length)),
  });
  const feed = async (): Promise<void> => {
    for (const part of collector.input) await stage.write(part);
    await stage.end();
  };
  let result: Bytes | undefined;
  try {
    // The outlet has every failure, and has an abort at once, whatever a key is still doing.
    feed().catch(() => {});
    await outlet.finished;
    return result = collector.result();
  } finally {
    collector.dispose(result);
  }
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

function isBlob(value: unknown): value is Blob {
  const { arrayBuffer, size } = (value ?? {}) as Blob;
  return typeof arrayBuffer === "function" && typeof size === "number";
}

/** The bytes of a caller's array, buffer or string, which are not copied. */
export function toBytes(data: unknown, name: string, takesText: boolean): Uint8Array {
  if (isBytes(data)) return checkBytes(data, name);
  if (takesText && typeof data === "string") return exactUtf8(data, name);
  if (/^(Shared)?ArrayBuffer$/.test(tagOf(data))) {
    try {
      return new Uint8Array(data as ArrayBuffer);
    } catch {
      throw new SealkitError("INVALID_ARGUMENT", `${name} is a detached ArrayBuffer`);
    }
  }
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${name} must be ${takesText ? "a string, " : ""}a Uint8Array, an ArrayBuffer or a Blob, ` +
      `not ${typeName(data)}`,
  );
}

/**
 * Runs the conversion that `create` makes for input of its length, and returns all of the output or
 * none. `name` is the argument's; only a plaintext may be a string.
 */
export async function convertWhole(
  data: unknown,
  name: "plaintext" | "sealed" | "the age file",
  create: (length: number) => Conversion,
): Promise<Bytes> {
  if (!isBlob(data)) {
    const bytes = toBytes(data, name, name === "plaintext");
    return await collect(create(bytes.length), bytes);
  }
  const conversion = create(data.size);
  let bytes: Bytes | undefined;
  try {
    bytes = new Uint8Array(await abortable(data.arrayBuffer(), conversion.signal));
    return await collect(conversion, bytes);
  } finally {
    conversion.dispose?.();
  }
}
