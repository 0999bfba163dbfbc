// age's payload: chunks of 64 KiB under ChaCha20-Poly1305. The nonce is an 11-byte counter and a
// byte that marks the last chunk, which may be full, and is empty only if it is the only one.
import { type Cipher, TAG_LENGTH } from "../../aead/primitive.ts";
import { type Bytes, EMPTY, viewOf, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { isPending, type MaybePromise, then } from "../../internal/promises.ts";
import type { ChunkCodec } from "../engine/chunk_engine.ts";
import { openChunk, plaintextLength, sealChunk } from "../engine/cipher_calls.ts";
import type { Pieces, Sink } from "../engine/outlet.ts";
import type { ArmorEncoder } from "./armor.ts";

const CHUNK_SIZE = 65536;
const SEALED_SIZE = CHUNK_SIZE + TAG_LENGTH;

/** A chunk that authenticates. */
interface Opened {
  readonly plaintext: Bytes;
  readonly final: boolean;
}

/** Bytes in the chunks of a plaintext of `size` bytes. */
export function agePayloadLength(size: number): number {
  return size + Math.max(1, Math.ceil(size / CHUNK_SIZE)) * TAG_LENGTH;
}

/** Plaintext bytes in `length` bytes of chunks. */
export function agePlaintextLength(length: number): number {
  return plaintextLength(length, CHUNK_SIZE);
}

/** Returns a function that makes nonces, reusing one array. */
function nonces(): (index: number, final: boolean) => Bytes {
  const nonce = new Uint8Array(12);
  const view = viewOf(nonce);
  return (index, final) => {
    view.setUint32(3, Math.floor(index / 2 ** 32));
    view.setUint32(7, index % 2 ** 32);
    nonce[11] = final ? 1 : 0;
    return nonce;
  };
}

/** Applies `next` once both values are there, at once if neither is a promise. */
function both<A, B, R>(
  a: MaybePromise<A>,
  b: MaybePromise<B>,
  next: (a: A, b: B) => R,
): MaybePromise<R> {
  if (!(isPending(a) || isPending(b))) return next(a, b);
  return Promise.all([a, b]).then(([a, b]) => next(a, b));
}

/** Seals chunks, into `armor` if there is one. Input of another length than `size` is refused. */
export function ageSealer(cipher: Cipher, size?: number, armor?: ArmorEncoder): ChunkCodec {
  const nonce = nonces();
  let previous: MaybePromise<Pieces> = [];
  return {
    size: CHUNK_SIZE,
    holdsBack: true,
    process(input, index, last, lend): MaybePromise<Pieces> {
      const total = index * CHUNK_SIZE + input.length;
      if (size !== undefined && (last ? total !== size : total >= size)) {
        const problem = `the input has ${last ? total : "more"} bytes`;
        throw new SealkitError("SIZE_MISMATCH", `size is ${size}, but ${problem}`);
      }
      if (!armor) return sealChunk(cipher, nonce(index, last), input, EMPTY, lend);
      const sealed = cipher.seal(nonce(index, last), input, EMPTY);
      // Lines run across chunks, so these are encoded in order, however the cipher finishes them.
      return previous = both(previous, sealed, (_, pieces) => {
        const lines = pieces.map((piece) => armor.encode(piece));
        return last ? [...lines, armor.finish()] : lines;
      });
    },
  };
}

/** Returns a function that opens a chunk as what it is `likely` to be, and a full one as either. */
function attempts(
  cipher: Cipher,
): (
  input: Bytes,
  index: number,
  likely: boolean,
  lend?: Sink["lend"],
) => MaybePromise<Opened | undefined> {
  const nonce = nonces();
  const as = (
    input: Bytes,
    index: number,
    final: boolean,
    lend?: Sink["lend"],
  ): MaybePromise<Opened | undefined> =>
    then(
      openChunk(cipher, nonce(index, final), input, EMPTY, lend),
      (plaintext) => plaintext && { plaintext, final },
    );
  return (input, index, likely, lend) => {
    if (input.length < TAG_LENGTH) return undefined;
    return then(
      as(input, index, likely, lend),
      (opened) => opened ?? (input.length === SEALED_SIZE ? as(input, index, !likely) : undefined),
    );
  };
}

function truncated(chunk: number): SealkitError {
  const message = `the age file is truncated: it ends at chunk ${chunk}, before its last chunk`;
  return new SealkitError("TRUNCATED", message, { chunk });
}

function trailing(chunk: number): SealkitError {
  return new SealkitError("MALFORMED", "the age file goes on after its last chunk", { chunk });
}

/** Returns the chunk of `length` bytes, or throws why it cannot be released. */
function accept(opened: Opened | undefined, length: number, chunk: number, last: boolean): Opened {
  if (length < TAG_LENGTH) throw truncated(chunk);
  if (!opened) {
    throw new SealkitError(
      "AUTH_FAILED",
      `chunk ${chunk} is ${last ? "damaged, cut short or followed by other data" : "damaged"}: ` +
        `the plaintext from byte ${chunk * CHUNK_SIZE} on does not authenticate`,
      { chunk },
    );
  }
  if (length > TAG_LENGTH || chunk === 0) return opened;
  throw new SealkitError("MALFORMED", "the age file ends in an empty chunk", { chunk });
}

/** The second attempt at a chunk comes after the first one's promise, and needs the input again. */
function keepsInput(cipher: Cipher): boolean {
  return cipher.provider === "webcrypto";
}

/**
 * Opens chunks in order. A full chunk is released without waiting to see whether input follows:
 * the nonce under which it authenticates tells whether it is the last.
 */
export function ageOpener(cipher: Cipher): ChunkCodec {
  const attempt = attempts(cipher);
  let previous: MaybePromise<Opened | undefined>;
  return {
    size: SEALED_SIZE,
    keepsInput: keepsInput(cipher),
    process(input, index, last, lend): MaybePromise<Pieces> {
      const { length } = input;
      return both(previous, previous = attempt(input, index, last, lend), (before, opened) => {
        if (!before?.final) return [accept(opened, length, index, last).plaintext];
        if (length === 0) return [];
        wipe(opened?.plaintext);
        throw trailing(index);
      });
    },
  };
}

/** Opens chunks in any order, where the file's length tells which is the last. */
export function ageSeeker(cipher: Cipher): ChunkCodec {
  const attempt = attempts(cipher);
  return {
    size: SEALED_SIZE,
    keepsInput: keepsInput(cipher),
    process: (input, index, last) =>
      then(attempt(input, index, last), (opened) => {
        const { plaintext, final } = accept(opened, input.length, index, last);
        if (final === last) return [plaintext];
        wipe(plaintext);
        throw last ? truncated(index + 1) : trailing(index + 1);
      }),
  };
}
