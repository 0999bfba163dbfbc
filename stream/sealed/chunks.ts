// The chunks of the sealed format: their nonces, their count, and the stated size.
import { CHACHA20_POLY1305 } from "../../aead/chacha.ts";
import { adoptKey, type Cipher, TAG_LENGTH } from "../../aead/primitive.ts";
import { type Bytes, EMPTY } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { then } from "../../internal/promises.ts";
import type { Provider } from "../../internal/providers.ts";
import { STREAM_AES } from "../slots/primitives.ts";
import type { ChunkCodec } from "../engine/chunk_engine.ts";
import { openChunk, sealChunk } from "../engine/cipher_calls.ts";
import { MAX_SIZE } from "../engine/options.ts";
import { countChunks, type HeaderFields, type StreamCipher } from "./header.ts";

type Layout = Pick<HeaderFields, "chunkSize" | "size">;

/** Prepares the cipher for a stream's chunks, which takes over `payloadKey` and wipes it in the end. */
export function prepareChunkCipher(
  name: StreamCipher,
  payloadKey: Bytes,
  provider?: Provider,
  brief?: boolean,
): Promise<Cipher> {
  const [primitive, workload] = name === "aes-256-gcm"
    ? [STREAM_AES, "aes-gcm stream"] as const
    : [CHACHA20_POLY1305, "chacha20-poly1305 stream"] as const;
  return adoptKey(primitive, payloadKey, provider, brief ? undefined : workload);
}

/** Returns a function that puts a number in the last 8 of `length` bytes, reusing one array. */
function counter(length: number): (value: number) => Bytes {
  const bytes = new Uint8Array(length);
  return (value) => {
    for (let i = 1; i <= 8; i++, value = Math.floor(value / 256)) bytes[length - i] = value % 256;
    return bytes;
  };
}

function checkTotal(total: number): void {
  if (total <= MAX_SIZE) return;
  throw new SealkitError("LIMIT_EXCEEDED", "a stream holds less than 2^50 bytes");
}

/** Bytes in the chunks of a plaintext of `size` bytes. */
export function payloadLength(size: number, chunkSize: number): number {
  return size + countChunks(size, chunkSize) * TAG_LENGTH;
}

/** Seals chunks. */
export function chunkSealer(cipher: Cipher, { chunkSize, size }: Layout): ChunkCodec {
  const nonce = counter(12);
  const count = counter(8);
  return {
    size: chunkSize,
    process(input, index, last, lend) {
      const total = index * chunkSize + input.length;
      if (size !== undefined && (last ? total !== size : total > size)) {
        const found = last ? total : "more";
        throw new SealkitError(
          "SIZE_MISMATCH",
          `size is ${size}, but the input has ${found} bytes`,
        );
      }
      checkTotal(total);
      return sealChunk(cipher, nonce(index), input, last ? count(index + 1) : EMPTY, lend);
    },
  };
}

/** The error that a payload of `length` bytes earns by its length alone, if any. */
export function lengthError(length: number, { chunkSize, size }: Layout): SealkitError | undefined {
  const chunk = Math.floor(length / (chunkSize + TAG_LENGTH));
  const expected = size === undefined ? length : payloadLength(size, chunkSize);
  if (length > expected) {
    return new SealkitError(
      "SIZE_MISMATCH",
      `the stream goes on past the ${size} bytes of plaintext that its header states`,
    );
  }
  if (length === expected && length % (chunkSize + TAG_LENGTH) >= TAG_LENGTH) return undefined;
  const missing = length < expected ? `, ${expected - length} bytes early` : "";
  return new SealkitError(
    "TRUNCATED",
    `the stream is truncated: it ends at chunk ${chunk}${missing}`,
    { chunk },
  );
}

/** Opens chunks. It keeps no state, so it serves random access too. */
export function chunkOpener(cipher: Cipher, layout: Layout): ChunkCodec {
  const { chunkSize, size } = layout;
  const sealedSize = chunkSize + TAG_LENGTH;
  const nonce = counter(12);
  const count = counter(8);
  return {
    size: sealedSize,
    process(input, index, last, lend) {
      const length = index * sealedSize + input.length;
      const total = index * chunkSize + input.length - TAG_LENGTH;
      if (input.length < TAG_LENGTH || total > (size ?? Infinity)) {
        throw lengthError(length, layout);
      }
      checkTotal(total);
      return then(
        openChunk(cipher, nonce(index), input, last ? count(index + 1) : EMPTY, lend),
        (plaintext) => {
          if (!plaintext) {
            // Without a stated size, a cut inside a chunk looks the same as damage to it.
            const cause = last && size === undefined ? "damaged or cut short" : "damaged";
            throw last && lengthError(length, layout) || new SealkitError(
              "AUTH_FAILED",
              `chunk ${index} is ${cause}: the plaintext from byte ${index * chunkSize} on does ` +
                "not authenticate",
              { chunk: index },
            );
          }
          if (last && total !== (size ?? total)) {
            throw new SealkitError(
              "SIZE_MISMATCH",
              `the header states ${size} bytes of plaintext, but the stream has ${total}`,
            );
          }
          return [plaintext];
        },
      );
    },
  };
}
