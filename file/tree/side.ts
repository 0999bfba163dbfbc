// One side of a run: a folder, or a prefix in a bucket. The work on a file is written against this.
import type { S3Object } from "../../s3/store/object.ts";
import type { OpenOptions } from "../../stream/engine/options.ts";
import type { OpenKeys, SealKeys } from "../../stream/slots/recipient.ts";
import type { ByteSource } from "../../stream/engine/byte_source.ts";
import type { Input } from "../input.ts";
import type { Write } from "../system/types.ts";
import type { Entry } from "./names.ts";
import type { Sealing } from "./task.ts";

export interface WriteOptions {
  overwrite: boolean;
  signal: AbortSignal;
}

/** Names are relative to `root`. A call refuses a name that would lead outside it. */
export interface Side {
  /** An absolute path without links, or an `s3://` URL. It ends in a separator. */
  readonly root: string;
  /** The full path or URL. */
  locate(name: string): string;
  /** Every file below the root, so sorted that the names that start alike stand together. */
  list(signal: AbortSignal): AsyncIterable<Entry>;
  /** Creates the root, where there is something to create. */
  create(secret: boolean): void;
  /** Whether a file has this name. Fails if something else has. */
  has(name: string, signal: AbortSignal): Promise<boolean>;
  /** Reads a file from start to end. */
  read<T>(name: string, signal: AbortSignal, work: (input: Input) => Promise<T>): Promise<T>;
  /** Reads a file at any offset. */
  seek<T>(name: string, signal: AbortSignal, work: (source: ByteSource) => Promise<T>): Promise<T>;
  /** Writes plaintext, whole or not at all. Fails with `ALREADY_EXISTS`. */
  write(
    name: string,
    input: Input,
    options: WriteOptions,
    work: (write: Write) => Promise<unknown>,
  ): Promise<unknown>;
  /** Seals `input`, as `write` writes. */
  seal(
    keys: SealKeys,
    input: Input,
    name: string,
    options: WriteOptions & OpenOptions & Sealing,
  ): Promise<unknown>;
  rewrap(
    oldKeys: OpenKeys,
    newKeys: SealKeys,
    name: string,
    options: OpenOptions,
  ): Promise<unknown>;
  /** Makes the names of all that was written durable. */
  flush(): Promise<void>;
  /** In a bucket, the object itself. */
  object?(name: string): S3Object;
}
