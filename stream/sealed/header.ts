// The header's bytes, as docs/format.md lays them out. Nothing here has a key.
import { type Bytes, viewOf } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { MAX_SIZE } from "../engine/options.ts";
import { checkMagic, MAGIC } from "./magic.ts";
import type { Slot } from "../slots/recipient.ts";

/** The ciphers that chunks can be sealed with. */
export type StreamCipher = "aes-256-gcm" | "chacha20-poly1305";

/** What the header of a sealed stream says. */
export interface Header {
  /** The version of the format. */
  readonly version: number;
  /** The cipher of the chunks. */
  readonly cipher: StreamCipher;
  /** Plaintext bytes in each chunk but the last. */
  readonly chunkSize: number;
  /** The plaintext's length, if the writer stated it. */
  readonly size: number | undefined;
  /** The number of chunks, if the writer stated the size. */
  readonly chunkCount: number | undefined;
  /** Data that anyone can read; empty if there is none. */
  readonly visibleData: Uint8Array<ArrayBuffer>;
  /** One slot for each recipient. */
  readonly slots: readonly Slot[];
  /** Bytes in the header, which is where the first chunk starts. */
  readonly headerLength: number;
}

/** The fields that a writer chooses. */
export type HeaderFields = Pick<Header, "cipher" | "chunkSize" | "size" | "visibleData">;

/** In the order of their numbers, which start at 1. */
export const CIPHERS: readonly StreamCipher[] = ["aes-256-gcm", "chacha20-poly1305"];
/** The bytes that are bound into the keys: magic, version, cipher, chunk size and size. */
export const KEYED_LENGTH = 20;
/** The bytes that tell the header's length. */
export const PREFIX_LENGTH = 24;
export const MAC_LENGTH = 32;
export const MAX_SLOTS = 256;
/** The type of the slots that hold no key, and bring a header to a wanted length. */
export const PAD = "sealkit/pad";
export const MAX_HEADER = 2 ** 20;
const UNKNOWN_SIZE = 0xffff_ffff_ffff_ffffn;

/** The number of chunks in a plaintext of `size` bytes. */
export function countChunks(size: number, chunkSize: number): number {
  return Math.floor(size / chunkSize) + 1;
}

function malformed(problem: string): SealkitError {
  return new SealkitError("MALFORMED", `the header is damaged: ${problem}`);
}

function checkHeaderLength(length: number): void {
  if (length <= MAX_HEADER) return;
  throw new SealkitError(
    "LIMIT_EXCEEDED",
    `the header has a length of ${length} bytes, past the limit of ${MAX_HEADER}`,
  );
}

/** The length of a slot's body, for the types that have only one. */
export const FIXED_LENGTHS = { key: 80, argon2id: 73 } as const;

/** The length of an `hpke` slot's body, by the KEM that it names. A later release may add KEMs. */
const HPKE_LENGTHS: Record<number, number> = {
  0x0010: 115,
  0x0011: 147,
  0x0012: 183,
  0x0020: 82,
  0x0021: 106,
  0x647a: 1170,
};

/** Whether a slot of this type can have a body of this length. */
function suitsType(type: string, body: Uint8Array): boolean {
  if (type === "key" || type === "argon2id") return body.length === FIXED_LENGTHS[type];
  if (type === "rsa-oaep") return body.length >= 256;
  if (type !== "hpke") return true;
  return body.length > 1 &&
    body.length === (HPKE_LENGTHS[viewOf(body).getUint16(0)] ?? body.length);
}

/** What is wrong with a list of slots, if anything. */
function slotProblem(slots: readonly Slot[]): string | undefined {
  if (slots.length < 1 || slots.length > MAX_SLOTS) return `it has ${slots.length} slots`;
  for (const { type, body } of slots) {
    if (!/^[!-~]{1,255}$/.test(type)) return "a slot's type is not 1 to 255 printable characters";
    if (!suitsType(type, body) || body.length > 0xffff) {
      return `a slot of type ${type} cannot have ${body.length} bytes`;
    }
  }
  const passphrases = slots.filter((slot) => slot.type === "argon2id").length;
  return passphrases > 1 ? "it has more than one passphrase" : undefined;
}

/** The length of a header with these slots, each given as its type and the length of its body. */
export function headerLength(fields: HeaderFields, slots: readonly [string, number][]): number {
  let length = PREFIX_LENGTH + 4 + fields.visibleData.length + MAC_LENGTH;
  for (const [type, body] of slots) length += 3 + type.length + body;
  return length;
}

/**
 * The pad slots that bring a header to the length that `padTo` wants for it. That is its own length,
 * or what `padTo` wants for that and one empty pad slot.
 */
export function padSlots(
  fields: HeaderFields,
  slots: readonly Slot[],
  padTo: (length: number) => number,
): Slot[] {
  const length = headerLength(fields, slots.map(({ type, body }) => [type, body.length]));
  if (padTo(length) === length) return [];
  const overhead = 3 + PAD.length;
  const wanted = padTo(length + overhead);
  checkHeaderLength(wanted);
  const count = Math.ceil((wanted - length) / (overhead + 0xffff));
  const zeros = wanted - length - count * overhead;
  return Array.from({ length: count }, (_, i) => ({
    type: PAD,
    body: new Uint8Array(Math.floor((zeros + i) / count)),
  }));
}

/** Writes a header whose MAC is still zero. */
export function encodeHeader(fields: HeaderFields, slots: readonly Slot[]): Bytes {
  const problem = slotProblem(slots);
  if (problem) throw new SealkitError("INVALID_ARGUMENT", `cannot write this header: ${problem}`);
  const { cipher, chunkSize, size, visibleData } = fields;
  const length = headerLength(fields, slots.map(({ type, body }) => [type, body.length]));
  checkHeaderLength(length);
  const bytes = new Uint8Array(length);
  const view = viewOf(bytes);
  bytes.set(MAGIC);
  bytes.set([1, CIPHERS.indexOf(cipher) + 1, 31 - Math.clz32(chunkSize)], MAGIC.length);
  view.setBigUint64(12, size === undefined ? UNKNOWN_SIZE : BigInt(size));
  view.setUint32(KEYED_LENGTH, length);
  let offset = PREFIX_LENGTH;
  const put = (count: number, field: ArrayLike<number> = []): void => {
    view.setUint16(offset, count);
    bytes.set(field, offset + 2);
    offset += 2 + field.length;
  };
  put(visibleData.length, visibleData);
  put(slots.length);
  for (const { type, body } of slots) {
    bytes[offset++] = type.length;
    for (let i = 0; i < type.length; i++) bytes[offset++] = type.charCodeAt(i);
    put(body.length, body);
  }
  return bytes;
}

/** Checks the first {@linkcode PREFIX_LENGTH} bytes, and returns the length of the whole header. */
export function readHeaderLength(prefix: Uint8Array): number {
  checkMagic(prefix);
  const { 8: version, 9: cipher, 10: shift, 11: reserved } = prefix;
  if (version !== 1 || !CIPHERS[cipher - 1]) {
    const what = version !== 1 ? `format version ${version}` : `cipher ${cipher}`;
    throw new SealkitError(
      "UNSUPPORTED",
      `this stream has ${what}: it needs a newer sealkit, or its header is damaged`,
    );
  }
  if (shift < 10 || shift > 24) throw malformed(`it states chunks of 2^${shift} bytes`);
  if (reserved !== 0) throw malformed("its reserved byte is not zero");
  const length = viewOf(prefix).getUint32(KEYED_LENGTH);
  if (length < PREFIX_LENGTH + MAC_LENGTH) throw malformed(`it states a length of ${length} bytes`);
  checkHeaderLength(length);
  return length;
}

/** Parses a whole header whose prefix has passed {@linkcode readHeaderLength}. */
export function parseHeader(bytes: Bytes): Header {
  const end = bytes.length - MAC_LENGTH;
  let offset = PREFIX_LENGTH;
  const view = viewOf(bytes);
  const skip = (length: number): number => {
    if (length > end - offset) throw malformed("its fields run past its end");
    return (offset += length) - length;
  };
  const take = (length: number): Bytes => bytes.slice(skip(length), offset);
  const takeU16 = (): number => view.getUint16(skip(2));
  const visibleData = take(takeU16());
  const count = takeU16();
  if (count > MAX_SLOTS) throw malformed(`it has ${count} slots`);
  const slots: Slot[] = [];
  while (slots.length < count) {
    let type = "";
    for (let at = skip(bytes[skip(1)]); at < offset; at++) type += String.fromCharCode(bytes[at]);
    slots.push({ type, body: take(takeU16()) });
  }
  const problem = offset < end ? "its fields do not fill it" : slotProblem(slots);
  if (problem) throw malformed(problem);

  const stated = view.getBigUint64(12);
  if (stated !== UNKNOWN_SIZE && stated > MAX_SIZE) throw malformed("its size is 2^50 or more");
  const size = stated === UNKNOWN_SIZE ? undefined : Number(stated);
  const chunkSize = 2 ** bytes[10];
  return {
    version: bytes[8],
    cipher: CIPHERS[bytes[9] - 1],
    chunkSize,
    size,
    chunkCount: size === undefined ? undefined : countChunks(size, chunkSize),
    visibleData,
    slots,
    headerLength: bytes.length,
  };
}
