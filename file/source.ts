// A regular file that can be read at any offset.
import { SealkitError } from "../internal/errors.ts";
import type { ByteSource } from "../stream/engine/byte_source.ts";
import { attempt, awaiting, refuseFolder, sourceChanged } from "./failures.ts";
import { fileSystem } from "./system/mod.ts";
import type { OpenedFile } from "./system/types.ts";

/** The bytes of `file` from `base` on. A read fails once the file has been written to. */
export function fileSource(file: OpenedFile, name: string, base: number = 0): ByteSource {
  const action = `read ${name}`;
  const before = attempt(action, () => file.stat());
  async function read(offset: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    let done = 0;
    for (let count = 1; count > 0 && done < length; done += count) {
      count = await awaiting(action, file.readAt(bytes.subarray(done), base + offset + done));
    }
    const { size, modified } = attempt(action, () => file.stat());
    if (done === length && size === before.size && modified === before.modified) return bytes;
    throw sourceChanged(name, "changed while it was being read");
  }
  return {
    size: Math.max(0, before.size - base),
    read,
  };
}

/** Opens `path`, which has to be a regular file. */
export function openRegularFile(path: string): OpenedFile {
  const { kind } = attempt(`read ${path}`, () => fileSystem().stat(path));
  if (kind === "directory") refuseFolder("read", path);
  if (kind !== "file") throw new SealkitError("INVALID_ARGUMENT", `${path} is not a regular file`);
  return attempt(`read ${path}`, () => fileSystem().open(path, "read"));
}

/** {@linkcode fileSource} for a path. */
export function openFileSource(path: string): ByteSource & { close(): void } {
  const file = openRegularFile(path);
  return { ...fileSource(file, path), close: file.close };
}
