import { type Bytes, copyBytesOrText, EMPTY, randomBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import { deferred } from "../../internal/promises.ts";
import type { Provider } from "../../internal/providers.ts";
import { chunkSealer, payloadLength, prepareChunkCipher } from "./chunks.ts";
import { ChunkEngine } from "../engine/chunk_engine.ts";
import { checkRecipients, lock, wipeKeys } from "./envelope.ts";
import { CIPHERS, type HeaderFields, MAX_SIZE, type StreamCipher } from "./header.ts";
import { checkStreamOptions, type OpenOptions, progressReporter } from "../engine/options.ts";
import { pendingStage, Pipe, type Stage, transformAll } from "../engine/pipe.ts";
import type { SealKeys } from "../slots/recipient.ts";

/** Options of {@linkcode SealStream} and {@linkcode seal}. */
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

/** Visible data by the options object that carries it, which keeps it out of the public options. */
const visible = /* @__PURE__ */ new WeakMap<SealOptions, Bytes>();

function checkSealOptions(options: SealOptions | undefined): SealOptions & { context: Bytes } {
  const more = ["provider", "onProgress", "size", "cipher", "chunkSize"] as const;
  return checkStreamOptions(options, more, "SealStream");
}

function checkFields(options: SealOptions, visibleData: Bytes = EMPTY): HeaderFields {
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

/**
 * Seals a stream of any size, in flat memory. If the source fails or is aborted, no last chunk is
 * written, so the partial output never opens.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, OpenStream, SealStream } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const sealed = new Blob(["hello"]).stream().pipeThrough(new SealStream(key, { context: "a" }));
 * const opened = sealed.pipeThrough(new OpenStream(key, { context: "a" }));
 * assert.equal(await new Response(opened).text(), "hello");
 * ```
 */
export class SealStream extends TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  /** The exact length of the output, as for `Content-Length`. Rejects without the `size` option. */
  readonly sealedSize: Promise<number>;
  /** The provider that was chosen for the chunks. */
  readonly provider: Promise<Provider>;

  /** Any one of `keys` will open the output. Bad arguments throw here; the rest fails the stream. */
  constructor(keys: SealKeys, options?: SealOptions) {
    const given = checkSealOptions(options);
    const fields = checkFields(given, visible.get(options!));
    const recipients = checkRecipients(keys);
    const { context, provider, onProgress } = given;
    const { size, chunkSize } = fields;
    const sealedSize = deferred<number>();
    const chosen = deferred<Provider>();
    if (size === undefined) {
      sealedSize.reject(new SealkitError("INVALID_ARGUMENT", "sealedSize needs the size option"));
    }

    const pipe = new Pipe();
    super(...pipe.setup);
    this.sealedSize = sealedSize.promise;
    this.provider = chosen.promise;
    pipe.attach(this, given.signal, (outlet) => {
      outlet.finished.catch((reason) => [sealedSize, chosen].forEach((it) => it.reject(reason)));
      const begin = async (): Promise<Stage> => {
        const fileKey = randomBytes(32);
        const { bytes, payloadKey } = await lock(recipients, fileKey, fields, {
          context,
          signal: outlet.signal,
        }).finally(() => wipeKeys([fileKey, ...recipients]));
        const cipher = await prepareChunkCipher(fields.cipher, payloadKey, provider);
        outlet.onFinish(cipher.dispose);
        chosen.resolve(cipher.provider);
        if (size !== undefined) sealedSize.resolve(bytes.length + payloadLength(size, chunkSize));
        outlet.push([bytes]);
        const report = progressReporter(onProgress, size, 0);
        return new ChunkEngine(chunkSealer(cipher, fields), outlet, report);
      };
      return pendingStage(begin(), outlet);
    });
  }

  /**
   * Like the constructor, and puts up to 65,535 bytes of `data` in the header.
   *
   * **The data is not encrypted.** Anyone can read it with `inspect`; nobody without a key can
   * change it. It suits a key's name or a routing hint.
   */
  static withVisibleData(
    data: string | Uint8Array,
    keys: SealKeys,
    options?: SealOptions,
  ): SealStream {
    const bytes = copyBytesOrText(data, "visible data");
    if (bytes.length > 0xffff) {
      throw new SealkitError(
        "LIMIT_EXCEEDED",
        `visible data holds at most 65535 bytes, not ${bytes.length}`,
      );
    }
    const carrier = checkSealOptions(options);
    visible.set(carrier, bytes);
    return new SealStream(keys, carrier);
  }
}

/**
 * Seals bytes in one call, in the format of {@linkcode SealStream} and with their size stated.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, open, seal } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const sealed = await seal(key, new Uint8Array([1, 2, 3]));
 * assert.deepEqual(await open(key, sealed), new Uint8Array([1, 2, 3]));
 * ```
 */
export function seal(
  keys: SealKeys,
  plaintext: Uint8Array,
  options?: SealOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return transformAll(plaintext, "plaintext", (size) => {
    const given = checkSealOptions(options);
    return new SealStream(keys, { ...given, size: given.size ?? size });
  });
}
