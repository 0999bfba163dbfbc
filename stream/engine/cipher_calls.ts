// A chunk's way through its cipher, which is the same in every format.
import { type Cipher, TAG_LENGTH } from "../../aead/primitive.ts";
import { type Bytes, ownBytes } from "../../internal/bytes.ts";
import { type MaybePromise, then } from "../../internal/promises.ts";
import type { Pieces, Sink } from "./outlet.ts";

const own = (pieces: Uint8Array[]): Pieces => pieces.map(ownBytes);

/** Seals a chunk, into lent memory if the provider can. */
export function sealChunk(
  cipher: Cipher,
  nonce: Bytes,
  input: Bytes,
  ad: Bytes,
  lend: Sink["lend"],
): MaybePromise<Pieces> {
  if (!cipher.writesInto || !lend) return then(cipher.seal(nonce, input, ad), own);
  return cipher.seal(nonce, input, ad, lend(input.length + TAG_LENGTH)) as Pieces;
}

/** Opens a chunk likewise. `undefined` means that its tag is wrong. */
export function openChunk(
  cipher: Cipher,
  nonce: Bytes,
  input: Bytes,
  ad: Bytes,
  lend: Sink["lend"],
): MaybePromise<Bytes | undefined> {
  const into = cipher.writesInto ? lend?.(input.length - TAG_LENGTH) : undefined;
  return cipher.open(nonce, input, ad, into);
}

/** Plaintext bytes in `length` bytes of chunks. */
export function plaintextLength(length: number, chunkSize: number): number {
  const sealedSize = chunkSize + TAG_LENGTH;
  const rest = Math.max(0, length % sealedSize - TAG_LENGTH);
  return Math.floor(length / sealedSize) * chunkSize + rest;
}
