import { TAG_LENGTH } from "../../aead/primitive.ts";
import { wipe } from "../../internal/bytes.ts";
import { deferred } from "../../internal/promises.ts";
import type { Provider } from "../../internal/providers.ts";
import { chunkOpener, prepareChunkCipher } from "./chunks.ts";
import { ChunkEngine } from "../engine/chunk_engine.ts";
import { unlock, wipeKeys } from "./envelope.ts";
import type { Header } from "./header.ts";
import { afterHeader } from "./header_reader.ts";
import { checkStreamOptions, type OpenOptions, progressReporter } from "../engine/options.ts";
import { Pipe, transformAll } from "../engine/pipe.ts";
import { checkKeys, type Identity, type OpenKeys } from "../slots/recipient.ts";

/**
 * Opens what `SealStream` wrote. Each chunk is released only once its tag is verified, but the
 * whole is known to be complete only when the stream ends without an error.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, OpenStream, seal } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const file = new Blob([await seal(key, new TextEncoder().encode("hello"))]);
 * const opener = new OpenStream(key);
 * const opened = file.stream().pipeThrough(opener);
 * assert.equal((await opener.header).size, 5);
 * assert.equal(await new Response(opened).text(), "hello");
 * ```
 */
export class OpenStream extends TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  /** The header, once it is verified. It needs input to be written, but no output to be read. */
  readonly header: Promise<Header>;
  /** The provider that was chosen for the chunks. */
  readonly provider: Promise<Provider>;

  /** One of `keys` has to fit. Bad arguments throw here; bad data fails the stream. */
  constructor(keys: OpenKeys, options?: OpenOptions) {
    const given = checkStreamOptions(options, ["provider", "onProgress"], "OpenStream");
    const identities = checkKeys<Identity>(keys, "unwrap");
    const { context, provider, onProgress } = given;
    const verified = deferred<Header>();
    const chosen = deferred<Provider>();

    const pipe = new Pipe();
    super(...pipe.setup);
    this.header = verified.promise;
    this.provider = chosen.promise;
    pipe.attach(this, given.signal, (outlet) => {
      outlet.finished.catch((reason) => [verified, chosen].forEach((it) => it.reject(reason)));
      outlet.onFinish(() => wipeKeys(identities));
      return afterHeader(async (bytes) => {
        const { header, fileKey, payloadKey } = await unlock(identities, bytes, {
          context,
          signal: outlet.signal,
        });
        wipe(fileKey);
        const cipher = await prepareChunkCipher(header.cipher, payloadKey, provider);
        outlet.onFinish(cipher.dispose);
        const report = progressReporter(onProgress, header.size, TAG_LENGTH);
        verified.resolve({ ...header });
        chosen.resolve(cipher.provider);
        return new ChunkEngine(chunkOpener(cipher, header), outlet, report);
      });
    });
  }
}

/** Opens a whole sealed stream in one call. It returns all of the plaintext or none. */
export function open(
  keys: OpenKeys,
  sealed: Uint8Array,
  options?: OpenOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return transformAll(sealed, "sealed", () => new OpenStream(keys, options));
}
