// Any bytes into an object, read once: one PUT if they fit a part, or else parts side by side.
import { type Bytes, EMPTY } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { Target } from "./client.ts";
import { Multipart } from "./multipart.ts";
import { type S3Object, targetOf } from "./object.ts";
import { checkTransfer, choosePartSize, MAX_PART, type WriteOptions } from "./options.ts";
import { type Publication, putObject } from "./publish.ts";
import { checkFree } from "./stat.ts";
import { type Tasks, withTasks } from "./tasks.ts";

/** Writes all of an object, one call at a time. `signal` tells it that the upload has failed. */
export type Writing = (
  write: (pieces: readonly Uint8Array[]) => Promise<void>,
  signal: AbortSignal,
) => Promise<unknown>;

/** Cuts what is written into equal parts. It holds one besides those that are under way. */
class PartWriter {
  readonly etags: string[] = [];
  size: number = 0;
  /** Begun once there is more than one part. */
  upload: Promise<Multipart> | undefined;
  readonly #target: Target;
  readonly #partSize: number;
  readonly #spare: Bytes[] = [];
  #buffer: Bytes = EMPTY;
  #filled: number = 0;
  #parts: number = 0;

  constructor(target: Target, partSize: number) {
    this.#target = target;
    this.#partSize = partSize;
  }

  /** What has not been sent. */
  get rest(): Bytes {
    return this.#buffer.subarray(0, this.#filled);
  }

  async write(pieces: readonly Uint8Array[], tasks: Tasks): Promise<void> {
    tasks.signal.throwIfAborted();
    for (let piece of pieces) {
      while (piece.length > 0) {
        if (this.#filled === this.#partSize) {
          this.#checkCount();
          await this.send(tasks);
        }
        const taken = piece.subarray(0, this.#partSize - this.#filled);
        this.#reserve(this.#filled + taken.length);
        this.#buffer.set(taken, this.#filled);
        this.#filled += taken.length;
        this.size += taken.length;
        piece = piece.subarray(taken.length);
      }
    }
  }

  async send(tasks: Tasks): Promise<void> {
    const [buffer, body, part] = [this.#buffer, this.rest, ++this.#parts];
    await tasks.start(async () => {
      const upload = await (this.upload ??= Multipart.create(this.#target, tasks.signal));
      this.etags[part - 1] = await upload.put(part, body, tasks.signal);
      if (this.#target.client.copiesBodies) this.#spare.push(buffer);
    });
    this.#buffer = this.#spare.pop() ?? EMPTY;
    this.#filled = 0;
  }

  /** The first buffer grows, so that a small object takes little memory. */
  #reserve(length: number): void {
    if (length <= this.#buffer.length) return;
    const small = this.#parts === 0 && length < this.#partSize / 8;
    const larger = new Uint8Array(small ? 2 * length : this.#partSize);
    larger.set(this.rest);
    this.#buffer = larger;
  }

  #checkCount(): void {
    const { maxParts } = this.#target.client;
    if (this.#parts + 1 < maxParts) return;
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `the input needs more than ${maxParts} parts of ${this.#partSize} bytes; raise partSize`,
    );
  }
}

/** Uploads what `work` writes. The object appears once `work` has succeeded, or not at all. */
export async function upload(
  target: Target,
  { partSize, concurrency }: { partSize: number; concurrency: number },
  publication: Publication,
  work: Writing,
): Promise<void> {
  const writer = new PartWriter(target, partSize);
  try {
    await withTasks(concurrency, publication.signal, async (tasks) => {
      await work((pieces) => writer.write(pieces, tasks), tasks.signal);
      if (writer.upload) await writer.send(tasks);
    });
    if (!writer.upload) return await putObject(target, writer.rest, publication);
    await (await writer.upload).complete(writer.etags, writer.size, publication);
  } catch (error) {
    await writer.upload?.then((upload) => upload.abandon(), () => {});
    throw error;
  }
}

/**
 * Writes bytes as they are, all or nothing. `size` is a guess, which may be a third too small, as
 * that of an age file's plaintext is. Without it, `partSize` limits the object's size.
 */
export async function writeObject(
  object: S3Object,
  options: WriteOptions & { size?: number },
  work: Writing,
): Promise<void> {
  const target = targetOf(object);
  const { concurrency, partSize: wanted, overwrite } = checkTransfer(options);
  const { size = 0, signal } = options;
  const { maxParts } = target.client;
  const room = Math.max(size, Math.min(1.5 * size, maxParts * MAX_PART));
  const partSize = choosePartSize(wanted, 1, room, maxParts);
  await checkFree(target, options);
  const replaces = overwrite ? "anything" : "nothing";
  await upload(target, { partSize, concurrency }, { replaces, signal }, work);
}
