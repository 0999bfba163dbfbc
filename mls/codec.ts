// The TLS presentation language with MLS's variable-size length headers (RFC 9420, section 2.1).
import { type Bytes, concatBytes, viewOf } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";

/** The most that a length header can state. */
export const MAX_VECTOR: number = 0x3fffffff;

/** One byte. */
export function uint8(value: number): Bytes {
  return Uint8Array.of(value);
}

/** Two bytes, big-endian. */
export function uint16(value: number): Bytes {
  return Uint8Array.of(value >>> 8, value);
}

/** Four bytes, big-endian. */
export function uint32(value: number): Bytes {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

/** Eight bytes, big-endian. */
export function uint64(value: bigint): Bytes {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setBigUint64(0, value);
  return bytes;
}

/** The shortest header that states `length`. */
export function lengthHeader(length: number): Bytes {
  if (length < 0x40) return uint8(length);
  if (length < 0x4000) return uint16(0x4000 + length);
  if (length <= MAX_VECTOR) return uint32(0x80000000 + length);
  throw new SealkitError(
    "LIMIT_EXCEEDED",
    `an MLS field holds at most ${MAX_VECTOR} bytes, not ${length}`,
  );
}

/** `bytes` as `opaque<V>`: a length header, then the bytes. */
export function vector(bytes: Uint8Array): Bytes {
  return concatBytes(lengthHeader(bytes.length), bytes);
}

/** Reads fields in order. It returns views of its input, so a stated length allocates nothing. */
export class Reader {
  readonly #bytes: Bytes;
  readonly #what: string;
  #offset: number = 0;
  /** Where the list being read ends, or else the input. */
  #end: number;
  #depth: number = 0;

  /** `what` names the input in errors, such as "the MLS message". */
  constructor(bytes: Bytes, what: string) {
    this.#bytes = bytes;
    this.#what = what;
    this.#end = bytes.length;
  }

  /** How many bytes have been read. */
  get offset(): number {
    return this.#offset;
  }

  /** The bytes read since the offset `start`. */
  since(start: number): Bytes {
    return this.#bytes.subarray(start, this.#offset);
  }

  /** An error to throw: `problem` completes a sentence about the input. */
  malformed(problem: string): SealkitError {
    return new SealkitError("MALFORMED", `${this.#what} ${problem}`);
  }

  /** An error to throw for a code point that a later specification may define. */
  unsupported(field: string, value: number): SealkitError {
    return new SealkitError("UNSUPPORTED", `${this.#what} has the unknown ${field} ${value}`);
  }

  #need(length: number): void {
    if (length <= this.#end - this.#offset) return;
    if (this.#depth > 0) throw this.malformed("has an item that runs past the end of its list");
    throw new SealkitError("TRUNCATED", `${this.#what} ends early`);
  }

  /** Passes over `length` bytes. */
  skip(length: number): void {
    this.#need(length);
    this.#offset += length;
  }

  /** The next `length` bytes. */
  bytes(length: number): Bytes {
    this.skip(length);
    return this.since(this.#offset - length);
  }

  /** All that is left. */
  rest(): Bytes {
    return this.bytes(this.#end - this.#offset);
  }

  /** One byte. */
  uint8(): number {
    this.#need(1);
    return this.#bytes[this.#offset++];
  }

  /** Two bytes, big-endian. */
  uint16(): number {
    return this.uint8() * 0x100 + this.uint8();
  }

  /** Four bytes, big-endian. */
  uint32(): number {
    return this.uint16() * 0x10000 + this.uint16();
  }

  /** Eight bytes, big-endian. */
  uint64(): bigint {
    return BigInt(this.uint32()) << 32n | BigInt(this.uint32());
  }

  /** A length header, which must be the shortest for its value. */
  lengthHeader(): number {
    const first = this.uint8();
    if (first < 0x40) return first;
    if (first >= 0xc0) throw this.malformed("has a length header with the reserved prefix 11");
    let length = (first & 0x3f) * 0x100 + this.uint8();
    if (first >= 0x80) length = length * 0x10000 + this.uint16();
    if (length >= (first >= 0x80 ? 0x4000 : 0x40)) return length;
    throw this.malformed("has a length header that is longer than its value needs");
  }

  /** An `opaque<V>`. */
  vector(): Bytes {
    return this.bytes(this.lengthHeader());
  }

  /** Passes over an `opaque<V>`. */
  skipVector(): void {
    this.skip(this.lengthHeader());
  }

  /** Calls `readItem` until a vector of structures is used up exactly. */
  list(readItem: () => unknown): void {
    const length = this.lengthHeader();
    this.#need(length);
    const outerEnd = this.#end;
    this.#end = this.#offset + length;
    this.#depth++;
    while (this.#offset < this.#end) readItem();
    this.#depth--;
    this.#end = outerEnd;
  }

  /** The presence byte of an `optional<T>`. */
  present(): boolean {
    const flag = this.uint8();
    if (flag > 1) throw this.malformed(`has the presence byte ${flag}, which must be 0 or 1`);
    return flag === 1;
  }

  /** Refuses trailing bytes. */
  finish(): void {
    const left = this.#end - this.#offset;
    if (left > 0) throw this.malformed(`is followed by ${left} more byte${left > 1 ? "s" : ""}`);
  }
}
