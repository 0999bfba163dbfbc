import { wipe } from "../../internal/bytes.ts";
import { openChunks, type Seekable } from "../engine/chunk_reader.ts";
import { chunkOpener, lengthError, prepareChunkCipher } from "./chunks.ts";
import { unlock } from "./envelope.ts";
import type { Header } from "./header.ts";
import { fetchHeader } from "./inspect.ts";
import { checkStreamOptions, type UnlockOptions } from "../engine/options.ts";
import { keyTask } from "../engine/key_task.ts";
import { checkKeys, type Identity, type OpenKeys, wipeKeys } from "../slots/recipient.ts";
import { ignoreFailure, type SeekableInput, toByteSource } from "../sources/source.ts";

/**
 * Opens a sealed stream for random access. It verifies the header and the last chunk now, and each
 * other chunk when a read needs it. `signal` covers the opening; each read takes its own.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, openSeekable, seal } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const blob = new Blob([await seal(key, new TextEncoder().encode("hello, world"))]);
 * const file = await openSeekable(key, blob);
 * assert.equal(file.size, 12);
 * assert.equal(new TextDecoder().decode(await file.read(7, 5)), "world");
 * ```
 */
export async function openSeekable(
  keys: OpenKeys,
  input: SeekableInput,
  options?: UnlockOptions,
): Promise<Seekable<Header>> {
  ignoreFailure(input);
  const given = checkStreamOptions(options, ["provider"], "openSeekable");
  const { context, provider, signal } = given;
  const identities = checkKeys<Identity>(keys, "unwrap");
  try {
    const source = await toByteSource(input, signal);
    const bytes = await fetchHeader(source, signal);
    const { header, fileKey, payloadKey } = await unlock(identities, bytes, {
      context,
      task: keyTask(signal),
    });
    wipe(fileKey);
    const cipher = await prepareChunkCipher(header.cipher, payloadKey, provider);
    const error = lengthError(source.size - bytes.length, header);
    if (error) {
      cipher.dispose();
      throw error;
    }
    const codec = chunkOpener(cipher, { ...header });
    const count = Math.ceil((source.size - bytes.length) / codec.size);
    return await openChunks({ header, source, start: bytes.length, count, codec, cipher }, signal);
  } finally {
    wipeKeys(identities);
  }
}
