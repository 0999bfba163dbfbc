// The ordinary upload. Its source is read once and each part sealed once, so no nonce can repeat.
import { abortable } from "../internal/pacer.ts";
import { type Feed, pump } from "../stream/engine/pump.ts";
import { payloadLength } from "../stream/sealed/chunks.ts";
import { checkFields, sealing, type SealOptions } from "../stream/sealed/sealing.ts";
import type { SealKeys } from "../stream/slots/recipient.ts";
import { cutFor } from "./padding.ts";
import { lookAhead } from "./sources.ts";
import { type S3Object, targetOf } from "./store/object.ts";
import { checkTransfer, type WriteOptions } from "./store/options.ts";
import type { Publication } from "./store/publish.ts";
import { checkFree } from "./store/stat.ts";
import { upload } from "./store/write.ts";

/** Seals `input` into `object`, and resolves to the plaintext's length. */
export async function sealFeed(
  keys: SealKeys,
  input: Feed,
  object: S3Object,
  options: SealOptions & WriteOptions,
): Promise<number> {
  const target = targetOf(object);
  const { concurrency, overwrite, partSize: wanted } = checkTransfer(options);
  const { context, cipher, provider, onProgress, signal } = options;
  const { chunkSize } = checkFields(options);
  const cut = (size: number | undefined): ReturnType<typeof cutFor> => {
    const payload = size === undefined ? undefined : payloadLength(size, chunkSize);
    const shape = { chunkSize, payload, recipients: [keys].flat().length };
    return cutFor(shape, wanted, target.client.maxParts);
  };
  const known = options.size ?? input.size;
  const { partSize } = cut(known);
  await checkFree(target, options);
  const feed = known === undefined ? await abortable(lookAhead(input, partSize), signal) : input;
  const size = known ?? feed.size;

  let total = 0;
  async function next(): Promise<Uint8Array | undefined> {
    const block = await feed.next();
    total += block?.length ?? 0;
    return block;
  }
  const publication: Publication = { replaces: overwrite ? "anything" : "nothing", signal };
  await upload(target, { partSize, concurrency }, publication, (write, signal) => {
    const settings = { context, cipher, chunkSize, size, provider, onProgress, signal };
    return pump(sealing(keys, settings, { padTo: cut(size).padTo }), next, write, {
      onBody: ({ head }) => publication.header = head!.slice(),
    });
  });
  return total;
}
