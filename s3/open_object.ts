import { type OpenOptions, takeOptions } from "../stream/engine/options.ts";
import { OpenStream } from "../stream/sealed/open_stream.ts";
import { type Identity, type OpenKeys, withKeys } from "../stream/slots/recipient.ts";
import { streamOf } from "../stream/sources/source.ts";
import { download } from "./store/download.ts";
import { type S3Object, targetOf } from "./store/object.ts";
import type { TransferOptions } from "./store/options.ts";

/** Options of {@linkcode openObject}. */
export interface OpenObjectOptions extends OpenOptions, TransferOptions {}

/**
 * Resolves, once the header is verified, to the plaintext of `object`. Ranges are fetched side by
 * side and delivered in order, all of one version: if the object is replaced meanwhile, the stream
 * fails with `SOURCE_CHANGED`. The data is whole only if the stream closes without an error.
 */
export async function openObject(
  keys: OpenKeys,
  object: S3Object,
  options?: OpenObjectOptions,
): Promise<ReadableStream<Uint8Array<ArrayBuffer>>> {
  const known = ["context", "signal", "onProgress", "provider", "concurrency", "partSize"] as const;
  const { concurrency, partSize, ...opening } = takeOptions(options, known, "openObject");
  const { signal } = opening;
  return await withKeys<Identity, ReadableStream<Uint8Array<ArrayBuffer>>>(
    keys,
    "unwrap",
    async (keys) => {
      const { source } = await download(targetOf(object), { concurrency, partSize, signal });
      const opener = new OpenStream(keys, opening);
      const plaintext = (await streamOf(source, signal)).pipeThrough(opener);
      await opener.header;
      return plaintext;
    },
  );
}
