// Writing the sealed format: a new file key, its header, then the chunks.
import { type Bytes, EMPTY, randomBytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import type { Stage } from "../engine/chunk_engine.ts";
import type { Conversion } from "../engine/conversion.ts";
import {
  checkStreamOptions,
  MAX_SIZE,
  type OpenOptions,
  progressReporter,
} from "../engine/options.ts";
import { type SealKeys, wipeKeys } from "../slots/recipient.ts";
import { chunkSealer, payloadLength, prepareChunkCipher } from "./chunks.ts";
import { checkRecipients, type EnvelopeOptions, knownSlot, lock } from "./envelope.ts";
import { CIPHERS, type HeaderFields, headerLength, type StreamCipher } from "./header.ts";

/** Options of `SealStream` and `seal`. */
export interface SealOptions extends OpenOptions {
  /**
   * The plaintext's length, if you know it. It goes into the header, so that a reader knows it up
   * front. Input of another length fails with `SIZE_MISMATCH`.
   */
  size?: number;
  /** `"aes-256-gcm"` by default. */
  cipher?: StreamCipher;
  /** Plaintext bytes in a chunk: a power of two from 1 KiB to 16 MiB; 64 KiB by default. */
  chunkSize?: number;
}

/** What a caller within the library adds to a user's options. */
export interface SealingExtras {
  /** The call's name, for errors. */
  where?: string;
  /** The input's length, unless the options state one. */
  size?: number;
  visibleData?: Bytes;
  padTo?: EnvelopeOptions["padTo"];
}

/** Checks and copies the options of a call that seals. */
export function checkSealOptions(
  options: SealOptions | undefined,
  where: string = "SealStream",
): SealOptions & { context: Bytes } {
  const more = ["provider", "onProgress", "size", "cipher", "chunkSize"] as const;
  return checkStreamOptions(options, more, where);
}

/** The header's fields that checked options ask for. */
export function checkFields(options: SealOptions, visibleData: Bytes = EMPTY): HeaderFields {
  const { cipher = "aes-256-gcm", chunkSize = 65536, size } = options;
  if (!CIPHERS.includes(cipher)) {
    throw new SealkitError("UNSUPPORTED", `a stream's cipher is ${CIPHERS.join(" or ")}`);
  }
  if (checkInteger(chunkSize, "chunkSize", 2 ** 10, 2 ** 24) & (chunkSize - 1)) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `chunkSize must be a power of two, not ${chunkSize}`,
    );
  }
  if (size !== undefined && checkInteger(size, "size") > MAX_SIZE) {
    throw new SealkitError("LIMIT_EXCEEDED", "size must be less than 2^50");
  }
  return { cipher, chunkSize, size, visibleData };
}

/** Seals to `keys`. Bad arguments throw here. */
export function sealing(
  keys: SealKeys,
  options?: SealOptions,
  extras: SealingExtras = {},
): Conversion<HeaderFields> {
  const given = checkSealOptions(options, extras.where);
  given.size ??= extras.size;
  const fields = checkFields(given, extras.visibleData);
  const recipients = checkRecipients(keys);
  const { context, provider, onProgress, signal } = given;
  const { size, chunkSize } = fields;
  const dispose = (): void => wipeKeys(recipients);
  return {
    signal,
    size,
    dispose,
    async start(begin, task): Promise<Stage> {
      const fileKey = randomBytes(32);
      try {
        const { bytes, payloadKey } = await lock(recipients, fileKey, fields, {
          context,
          task,
          padTo: extras.padTo,
        });
        const cipher = await prepareChunkCipher(fields.cipher, payloadKey, provider, task.brief);
        const { length } = bytes;
        return begin({
          header: fields,
          head: bytes,
          cipher,
          codec: chunkSealer(cipher, fields),
          onChunk: progressReporter(onProgress, size, 0),
          outputLength: (size) => length + payloadLength(size, chunkSize),
        });
      } finally {
        wipe(fileKey);
        dispose();
      }
    },
    guessLength({ length }): number | undefined {
      const slots = recipients.map(knownSlot);
      if (!slots.every((slot) => slot !== undefined)) return undefined;
      return headerLength(fields, slots) + payloadLength(length, chunkSize);
    },
  };
}
