import { type Bytes, EMPTY, wipe } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { type OpenOptions, takeOptions } from "../stream/engine/options.ts";
import { lengthError } from "../stream/sealed/chunks.ts";
import { checkRecipients, lock, unlock } from "../stream/sealed/envelope.ts";
import { fetchHeader } from "../stream/sealed/inspect.ts";
import { keyTask } from "../stream/engine/key_task.ts";
import {
  type CheckedKey,
  type Identity,
  type OpenKeys,
  type Recipient,
  type SealKeys,
  wipeKeys,
  withKeys,
} from "../stream/slots/recipient.ts";
import { cutFor } from "./padding.ts";
import type { Target } from "./store/client.ts";
import { download, readOwn } from "./store/download.ts";
import { metadataOf } from "./store/metadata.ts";
import { Multipart } from "./store/multipart.ts";
import { type S3Object, targetOf } from "./store/object.ts";
import { checkTransfer, type TransferOptions } from "./store/options.ts";
import { checkUnchanged, putObject } from "./store/publish.ts";
import { isRefusal, lacking } from "./store/refusal.ts";
import { forEach } from "./store/tasks.ts";

/** Options of {@linkcode rewrapObject}. `onProgress` counts stored bytes. */
export interface RewrapObjectOptions extends Omit<OpenOptions, "provider">, TransferOptions {}

/** The new object: `first`, and then the old one from `offset` on. */
interface Replacement {
  first: Bytes;
  headerLength: number;
  offset: number;
  oldSize: number;
  etag: string;
  metadata: Record<string, string>;
}

async function replace(
  target: Target,
  { first, headerLength, offset, oldSize, etag, metadata }: Replacement,
  { concurrency, signal, onProgress }: RewrapObjectOptions & { concurrency: number },
): Promise<void> {
  const publication = { replaces: { etag }, header: first.subarray(0, headerLength), signal };
  if (offset === oldSize) return await putObject(target, first, publication, metadata);
  const total = first.length + oldSize - offset;
  const upload = await Multipart.create(target, signal, metadata);
  const etags = new Array<string>(Math.ceil(total / first.length));
  let bytes = 0;

  async function copy(index: number, signal: AbortSignal): Promise<string> {
    const start = offset + (index - 1) * first.length;
    const range = { offset: start, length: Math.min(first.length, oldSize - start) };
    try {
      return await upload.copy(index + 1, target, { ...range, etag }, signal);
    } catch (error) {
      // Some stores refuse the condition itself. The version is checked again before the end.
      await checkUnchanged(target, etag, signal);
      if (!isRefusal(error, 412, 501, "NotImplemented")) throw error;
      return await upload.copy(index + 1, target, range, signal);
    }
  }
  try {
    await forEach(etags.keys(), { concurrency, signal }, async (index, signal) => {
      etags[index] = await (index === 0 ? upload.put(1, first, signal) : copy(index, signal));
      onProgress?.({ bytes: bytes = Math.min(total, bytes + first.length), total });
    });
    await upload.complete(etags, total, publication);
  } catch (error) {
    await upload.abandon();
    throw error;
  }
}

async function rewrapTarget(
  identities: CheckedKey<Identity>[],
  recipients: CheckedKey<Recipient>[],
  target: Target,
  options: RewrapObjectOptions,
): Promise<void> {
  const { concurrency, partSize: wanted } = checkTransfer(options);
  const { context = EMPTY, signal } = options;
  const { source, etag, headers } = await download(target, { concurrency, signal });
  if (!etag) throw lacking(`read ${target.url}`, "ETag; across origins, CORS must expose it");
  const start = await readOwn(source, 0, Math.min(32, source.size), signal);
  if (/^(age-encryption|\s*-----BEGIN AGE)/.test(String.fromCharCode(...start))) {
    throw new SealkitError(
      "UNSUPPORTED",
      `${target.url} is an age file, which rewrap does not take`,
    );
  }
  const old = await fetchHeader(source, signal);
  const envelope = { context: context as Bytes, task: keyTask(signal) };
  const { header, fileKey, payloadKey } = await unlock(identities, old, envelope);
  wipe(payloadKey);
  const payload = source.size - old.length;
  let cut: ReturnType<typeof cutFor>;
  let head: Bytes;
  try {
    const error = lengthError(payload, header);
    if (error) throw error;
    const shape = { chunkSize: header.chunkSize, payload, recipients: recipients.length };
    cut = cutFor(shape, wanted, target.client.maxParts);
    const locked = await lock(recipients, fileKey, header, { ...envelope, padTo: cut.padTo });
    wipe(locked.payloadKey);
    head = locked.bytes;
  } finally {
    wipe(fileKey);
  }
  // S3 copies ranges only from an object that is larger than a part.
  const sent = payload <= cut.partSize ? payload : cut.partSize - head.length;
  const first = new Uint8Array(head.length + sent);
  first.set(head);
  await readOwn(source, old.length, sent, signal, first.subarray(head.length));
  const metadata = await metadataOf(target, headers, signal);
  const rest = { offset: old.length + sent, oldSize: source.size, etag, metadata };
  await replace(target, { first, headerLength: head.length, ...rest }, { ...options, concurrency });
}

/**
 * Gives a sealed object to `newKeys`, in place. One part is sent, and the store copies the others,
 * which are neither opened nor verified. Metadata and tags stay. If the object changes meanwhile, it
 * is left as it is, and the error is `SOURCE_CHANGED`. A versioned bucket keeps the old header, and
 * whoever has seen the file key can still open the result.
 */
export async function rewrapObject(
  oldKeys: OpenKeys,
  newKeys: SealKeys,
  object: S3Object,
  options?: RewrapObjectOptions,
): Promise<void> {
  const known = ["context", "signal", "onProgress", "concurrency", "partSize"] as const;
  const given = takeOptions<RewrapObjectOptions>(options, known, "rewrapObject");
  const target = targetOf(object);
  const recipients = checkRecipients(newKeys);
  await withKeys<Identity, void>(
    oldKeys,
    "unwrap",
    (keys) => rewrapTarget(keys, recipients, target, given),
  )
    .finally(() => wipeKeys(recipients));
}
