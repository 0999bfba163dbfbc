import { wipe } from "../../internal/bytes.ts";
import type { ChunkCodec } from "../engine/chunk_engine.ts";
import type { Conversion } from "../engine/conversion.ts";
import { checkStreamOptions, type UnlockOptions } from "../engine/options.ts";
import { transformWith } from "../engine/pipe.ts";
import {
  checkKeys,
  type Identity,
  type OpenKeys,
  type SealKeys,
  wipeKeys,
} from "../slots/recipient.ts";
import { lengthError } from "./chunks.ts";
import { checkRecipients, lock, unlock } from "./envelope.ts";
import type { Header } from "./header.ts";
import { afterHeader } from "./header_reader.ts";

const BLOCK = 65536;

/** Copies the chunks, and refuses a payload whose very length shows that it cannot open. */
function chunkCopier(header: Header): ChunkCodec {
  return {
    size: BLOCK,
    process(input, index, last, lend) {
      const error = last && lengthError(index * BLOCK + input.length, header);
      if (error) throw error;
      const copy = lend?.(input.length) ?? new Uint8Array(input.length);
      copy.set(input);
      return [copy];
    },
  };
}

/** The work of {@linkcode rewrap}. Its body's header is the old one. Bad arguments throw here. */
export function rewrapping(
  oldKeys: OpenKeys,
  newKeys: SealKeys,
  options?: Omit<UnlockOptions, "provider">,
): Conversion<Header> {
  const { context, signal } = checkStreamOptions<UnlockOptions>(options, [], "rewrap");
  const identities = checkKeys<Identity>(oldKeys, "unwrap");
  const recipients = checkRecipients(newKeys);
  return {
    signal,
    dispose: () => wipeKeys([...identities, ...recipients]),
    start: (begin, task) =>
      afterHeader(async (bytes) => {
        const { header, fileKey, payloadKey } = await unlock(identities, bytes, { context, task });
        const locked = await lock(recipients, fileKey, header, { context, task })
          .finally(() => wipe(fileKey, payloadKey));
        wipe(locked.payloadKey);
        return begin({ header, head: locked.bytes, codec: chunkCopier(header) });
      }),
  };
}

/**
 * Gives a sealed stream to other keys: a new header with the same visible data, then the same
 * chunks, which are neither opened nor verified. A stream with a context needs it here too.
 * Whoever has already seen the file key can still open the result.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, OpenStream, rewrap, seal } from "sealkit/stream";
 *
 * const [oldKey, newKey] = [generateSecretKey(), generateSecretKey()];
 * const file = new Blob([await seal(oldKey, new TextEncoder().encode("hello"))]);
 * const rotated = file.stream().pipeThrough(rewrap(oldKey, [newKey]));
 * assert.equal(await new Response(rotated.pipeThrough(new OpenStream(newKey))).text(), "hello");
 * ```
 */
export function rewrap(
  oldKeys: OpenKeys,
  newKeys: SealKeys,
  options?: Omit<UnlockOptions, "provider">,
): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return transformWith(rewrapping(oldKeys, newKeys, options));
}
