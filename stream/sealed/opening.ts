// Reading the sealed format: the header, its file key, then the chunks.
import { TAG_LENGTH } from "../../aead/primitive.ts";
import { wipe } from "../../internal/bytes.ts";
import { plaintextLength } from "../engine/cipher_calls.ts";
import type { Conversion } from "../engine/conversion.ts";
import { checkStreamOptions, type OpenOptions, progressReporter } from "../engine/options.ts";
import { checkKeys, type Identity, type OpenKeys, wipeKeys } from "../slots/recipient.ts";
import { chunkOpener, prepareChunkCipher } from "./chunks.ts";
import { unlock } from "./envelope.ts";
import { type Header, readHeaderLength } from "./header.ts";
import { afterHeader } from "./header_reader.ts";

function guessLength(input: Uint8Array): number | undefined {
  try {
    const payload = input.length - readHeaderLength(input);
    return payload > 0 ? plaintextLength(payload, 2 ** input[10]) : undefined;
  } catch {
    // Reading the header reports what is wrong with it.
    return undefined;
  }
}

/** Opens with one of `keys`. Bad arguments throw here, and name the call `where`. */
export function opening(
  keys: OpenKeys,
  options?: OpenOptions,
  where: string = "OpenStream",
): Conversion<Header> {
  const given = checkStreamOptions(options, ["provider", "onProgress"], where);
  const identities = checkKeys<Identity>(keys, "unwrap");
  const { context, provider, onProgress, signal } = given;
  return {
    signal,
    guessLength,
    dispose: () => wipeKeys(identities),
    start: (begin, task) =>
      afterHeader(async (bytes) => {
        const { header, fileKey, payloadKey } = await unlock(identities, bytes, { context, task });
        wipe(fileKey);
        const cipher = await prepareChunkCipher(header.cipher, payloadKey, provider, task.brief);
        return begin({
          header: { ...header },
          cipher,
          codec: chunkOpener(cipher, header),
          onChunk: progressReporter(onProgress, header.size, TAG_LENGTH),
          outputLength: (length) => plaintextLength(length - bytes.length, header.chunkSize),
        });
      }),
  };
}
