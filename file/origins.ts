// Where the bytes of an input come from: a file, a stream, a Blob or a ByteSource.
import { checkBytes, typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import type { ByteSource } from "../stream/engine/byte_source.ts";
import { type LazySource, streamOf, toByteSource } from "../stream/sources/source.ts";
import { attempt, awaiting, refuseFolder } from "./failures.ts";
import { checkPath, type FilePath, isFilePath } from "./paths.ts";
import { fileSystem } from "./system/mod.ts";
import type { FileInfo, OpenedFile } from "./system/types.ts";

/** What a file call reads: a path, a `file:` URL, a `Blob`, a stream, or an object in a bucket. */
export type FileInput = FilePath | Blob | ReadableStream<Uint8Array> | LazySource;

export interface Origin {
  /** What messages call it. */
  readonly name: string;
  /** How many bytes it claims to have, where it does. */
  readonly size: number | undefined;
  /** For what is in the file system: what it was when it was opened, and its size by now. */
  readonly file?: { readonly info: FileInfo; currentSize(): number };
  /** Fills some of `buffer`. Resolves to the number of bytes, which is 0 at the end. */
  read(buffer: Uint8Array): Promise<number>;
  close(): void;
}

/** An open file of any kind. `offset` is where it stands, if that is known. */
export function fileOrigin(file: OpenedFile, name: string, offset: number | undefined): Origin {
  const action = `read ${name}`;
  const stat = (): FileInfo => attempt(action, () => file.stat());
  const info = stat();
  const regular = info.kind === "file";
  return {
    name,
    size: regular && offset !== undefined ? Math.max(0, info.size - offset) : undefined,
    file: { info, currentSize: () => regular ? stat().size : info.size },
    read: (buffer) => awaiting(action, file.read(buffer)),
    close: () => file.close(),
  };
}

/** Opens a path, which is taken as it stands. */
export async function pathOrigin(path: string): Promise<Origin> {
  const files = fileSystem();
  const action = `read ${path}`;
  const { kind } = attempt(action, () => files.stat(path));
  if (kind === "directory") refuseFolder("read", path);
  const file = kind === "stream"
    ? await awaiting(action, files.connect(path, "read"))
    : attempt(action, () => files.open(path, "read"));
  return fileOrigin(file, path, 0);
}

function streamOrigin(
  stream: ReadableStream<Uint8Array>,
  name: string,
  size?: number,
): Origin {
  const reader = stream.getReader();
  let unread: Uint8Array = new Uint8Array(0);
  return {
    name,
    size,
    async read(buffer) {
      while (unread.length === 0) {
        const { done, value } = await reader.read();
        if (done) return 0;
        unread = checkBytes(value, "a piece of the stream");
      }
      const piece = unread.subarray(0, buffer.length);
      buffer.set(piece);
      unread = unread.subarray(piece.length);
      return piece.length;
    },
    close: () => void reader.cancel().catch(() => {}),
  };
}

/** Stored bytes from their start. A look at the header fetches nothing beyond the first piece. */
export async function sourceOrigin(source: ByteSource, name: string): Promise<Origin> {
  return streamOrigin(await streamOf(source), name, source.size);
}

/** Opens what a caller gave. `name` is for what has no path. */
export async function openOrigin(from: FileInput | ByteSource, name: string): Promise<Origin> {
  if (isFilePath(from)) return await pathOrigin(checkPath(from, name));
  const given = Object(from) as Partial<
    ReadableStream & Blob & LazySource & Pick<ByteSource, "read">
  >;
  if (given.getReader) return streamOrigin(from as ReadableStream<Uint8Array>, name);
  if (given.byteSource || typeof given.size === "number" && given.read) {
    return await sourceOrigin(await toByteSource(from as ByteSource), name);
  }
  if (typeof given.size === "number" && given.stream) {
    // Bun.file() gives a pipe an infinite size.
    return streamOrigin(given.stream(), name, isFinite(given.size) ? given.size : undefined);
  }
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${name} must be a path, a file URL, a Blob or a ReadableStream, not ${typeName(from)}`,
  );
}
