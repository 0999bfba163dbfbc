// A strict reader for the part of DER (X.690) that keys use. der_writer.ts is its counterpart.
import { bytesToHex } from "@noble/hashes/utils.js";
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";

export const INTEGER = 0x02;
export const BIT_STRING = 0x03;
export const OCTET_STRING = 0x04;
export const NULL = 0x05;
export const OID = 0x06;
export const SEQUENCE = 0x30;
/** Add n for `[n]` around a primitive value. */
export const CONTEXT = 0x80;
/** Add n for `[n]` around other elements. */
export const EXPLICIT = 0xa0;

/** The longest DER input. A 16,384-bit RSA private key takes under 10 KiB. */
export const MAX_DER_SIZE = 65536;
/** The deepest nesting. No supported key goes past 6. */
const MAX_DER_DEPTH = 16;
/** The longest integer, which is also the longest modulus. It is OpenSSL's limit for RSA. */
export const MAX_INTEGER_BITS = 16384;

/** An `AlgorithmIdentifier` of RFC 5280, section 4.1.1.2. */
export interface AlgorithmIdentifier {
  /** The dotted object identifier. */
  readonly oid: string;
  /** The whole parameters element, with its tag and length, if there is one. */
  readonly parameters?: Bytes;
}

/** The error for a key whose encoding breaks its format. */
export function malformed(reason: string): SealkitError {
  return new SealkitError("MALFORMED", `the key's encoding is damaged: ${reason}`);
}

/**
 * Reads elements in order. Each method takes the next element and throws `MALFORMED` if it is not
 * of that type or not in its one DER form. Returned bytes are views of the input.
 */
export class DerReader {
  readonly #bytes: Bytes;
  readonly #depth: number;
  #offset: number = 0;

  constructor(bytes: Bytes, depth: number = 0) {
    if (bytes.length > MAX_DER_SIZE) {
      throw new SealkitError("LIMIT_EXCEEDED", `a key takes at most ${MAX_DER_SIZE} bytes of DER`);
    }
    if (depth > MAX_DER_DEPTH) {
      throw new SealkitError("LIMIT_EXCEEDED", `DER may nest at most ${MAX_DER_DEPTH} levels deep`);
    }
    this.#bytes = bytes;
    this.#depth = depth;
  }

  /** The tag of the next element, or `undefined` after the last. */
  get tag(): number | undefined {
    return this.#bytes[this.#offset];
  }

  /** Throws unless every element has been read. */
  end(): void {
    if (this.tag !== undefined) throw malformed("unexpected data follows the last field");
  }

  /** The contents of an element with this tag. */
  contents(tag: number): Bytes {
    const bytes = this.#bytes;
    let at = this.#offset;
    if (at + 2 > bytes.length) throw malformed("a field is missing");
    if (bytes[at] !== tag || (tag & 0x1f) === 0x1f) throw malformed("a field has the wrong type");
    let length = bytes[at + 1];
    at += 2;
    if (length >= 0x80) {
      const digits = bytes.subarray(at, at += length - 0x80);
      if (at > bytes.length) throw malformed("it is cut short");
      length = digits.reduce((sum, digit) => sum * 256 + digit, 0);
      if (length < 0x80 || digits[0] === 0) throw malformed("a length is in BER form, not DER");
    }
    if (length > bytes.length - at) throw malformed("it is cut short");
    this.#offset = at + length;
    return bytes.subarray(at, at + length);
  }

  /** An element of any type, whole. The lengths and the depth of what it nests are checked. */
  element(): Bytes {
    const start = this.#offset;
    const tag = this.tag ?? 0;
    if (tag & 0x20) {
      const inner = this.enter(tag);
      while (inner.tag !== undefined) inner.element();
    } else {
      this.contents(tag);
    }
    return this.#bytes.subarray(start, this.#offset);
  }

  /** A reader of the elements inside the next one. Finish it with `end()`. */
  enter(tag: number = SEQUENCE): DerReader {
    return new DerReader(this.contents(tag), this.#depth + 1);
  }

  /** What `read` makes of all the elements inside a SEQUENCE, or inside `tag`. */
  sequence<T>(read: (fields: DerReader) => T, tag: number = SEQUENCE): T {
    const fields = this.enter(tag);
    const value = read(fields);
    fields.end();
    return value;
  }

  /** What `read` makes of an optional `[index] EXPLICIT` field. */
  explicit<T>(index: number, read: (field: DerReader) => T): T | undefined {
    return this.tag === EXPLICIT + index ? this.sequence(read, EXPLICIT + index) : undefined;
  }

  /** A non-negative INTEGER as big-endian bytes without leading zeros. Zero has no bytes. */
  unsigned(): Bytes {
    const bytes = this.contents(INTEGER);
    if (bytes.length === 0) throw malformed("an integer is empty");
    if (bytes[0] >= 0x80) throw malformed("an integer is negative");
    if (bytes[0] === 0 && bytes[1] < 0x80) throw malformed("an integer has a leading zero");
    const digits = bytes[0] === 0 ? bytes.subarray(1) : bytes;
    if (digits.length * 8 <= MAX_INTEGER_BITS) return digits;
    throw new SealkitError("LIMIT_EXCEEDED", `a key may have at most ${MAX_INTEGER_BITS} bits`);
  }

  /** A non-negative INTEGER. */
  integer(): bigint {
    return BigInt(`0x0${bytesToHex(this.unsigned())}`);
  }

  /** A version, count or length. Past 2^53 it is inexact, so compare it with a limit. */
  number(): number {
    return Number(this.integer());
  }

  /** An OCTET STRING. */
  octets(): Bytes {
    return this.contents(OCTET_STRING);
  }

  /** A BIT STRING of whole bytes. */
  bits(tag: number = BIT_STRING): Bytes {
    const bytes = this.contents(tag);
    if (bytes[0] !== 0) throw malformed("a bit string does not hold whole bytes");
    return bytes.subarray(1);
  }

  /** A NULL. */
  null(): void {
    if (this.contents(NULL).length > 0) throw malformed("a NULL has contents");
  }

  /** An OBJECT IDENTIFIER, dotted. */
  oid(): string {
    const bytes = this.contents(OID);
    if (bytes.length === 0 || bytes.length > 64 || bytes[bytes.length - 1] >= 0x80) {
      throw malformed("an object identifier has a wrong length");
    }
    const arcs: bigint[] = [];
    let arc = 0n;
    for (const byte of bytes) {
      if (arc === 0n && byte === 0x80) throw malformed("an object identifier has a leading zero");
      arc = arc << 7n | BigInt(byte & 0x7f);
      if (byte >= 0x80) continue;
      arcs.push(arc);
      arc = 0n;
    }
    const root = arcs[0] < 80n ? arcs[0] / 40n : 2n;
    return [root, arcs[0] - root * 40n, ...arcs.slice(1)].join(".");
  }

  /** An `AlgorithmIdentifier`. */
  algorithm(): AlgorithmIdentifier {
    return this.sequence((fields) => ({
      oid: fields.oid(),
      parameters: fields.tag === undefined ? undefined : fields.element(),
    }));
  }
}

/** What `read` makes of `bytes`, all of which it must use: `readDer(bytes, (r) => r.integer())`. */
export function readDer<T>(bytes: Bytes, read: (reader: DerReader) => T): T {
  const reader = new DerReader(bytes);
  const value = read(reader);
  reader.end();
  return value;
}

/** What `read` makes of the fields of `bytes`, which is one SEQUENCE. */
export function readSequence<T>(bytes: Bytes, read: (fields: DerReader) => T): T {
  return readDer(bytes, (reader) => reader.sequence(read));
}

/** Whether an algorithm's parameters are absent or NULL, which most readers treat alike. */
export function isAbsentOrNull(parameters: Bytes | undefined): boolean {
  return parameters === undefined || (parameters.length === 2 && parameters[0] === NULL);
}
