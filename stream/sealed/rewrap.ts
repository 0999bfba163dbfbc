import type { Bytes } from "../../internal/bytes.ts";
import { lengthError } from "./chunks.ts";
import { ChunkEngine } from "../engine/chunk_engine.ts";
import { checkRecipients, lock, unlock, wipeKeys } from "./envelope.ts";
import type { Header } from "./header.ts";
import { afterHeader } from "./header_reader.ts";
import { checkStreamOptions, type UnlockOptions } from "../engine/options.ts";
import type { Outlet } from "../engine/outlet.ts";
import { Pipe, type Stage } from "../engine/pipe.ts";
import { checkKeys, type Identity, type OpenKeys, type SealKeys } from "../slots/recipient.ts";

const BLOCK = 65536;

/** Copies the chunks, and refuses a payload whose very length shows that it cannot open. */
function copyChunks(header: Header, outlet: Outlet): Stage {
  return new ChunkEngine({
    size: BLOCK,
    process(input, index, last) {
      const error = last && lengthError(index * BLOCK + input.length, header);
      if (error) throw error;
      return [new Uint8Array(input)];
    },
  }, outlet);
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
  const { context, signal } = checkStreamOptions<UnlockOptions>(options, [], "rewrap");
  const identities = checkKeys<Identity>(oldKeys, "unwrap");
  const recipients = checkRecipients(newKeys);
  const pipe = new Pipe();
  const stream = new TransformStream<Uint8Array, Bytes>(...pipe.setup);
  pipe.attach(stream, signal, (outlet) => {
    outlet.onFinish(() => wipeKeys([...identities, ...recipients]));
    const settings = { context, signal: outlet.signal };
    return afterHeader(async (bytes) => {
      const { header, fileKey, payloadKey } = await unlock(identities, bytes, settings);
      const locked = await lock(recipients, fileKey, header, settings)
        .finally(() => wipeKeys([fileKey, payloadKey]));
      wipeKeys([locked.payloadKey]);
      outlet.push([locked.bytes]);
      return copyChunks(header, outlet);
    });
  });
  return stream;
}
