// What sealkit needs from a file system. Each call throws the runtime's own error.
import type { Write } from "../../stream/engine/pump.ts";

export interface FileInfo {
  /** `stream` is a FIFO, a socket or a character device; `disk` is a block device. */
  kind: "file" | "directory" | "link" | "disk" | "stream";
  size: number;
  mode: number;
  /** When the contents last changed, in milliseconds. */
  modified: number;
  /** Missing on Windows. */
  owner: { uid: number; gid: number } | undefined;
  /** Equal for all names of one file; missing where the file system does not number its files. */
  id: string | undefined;
}

export type { Write };

export interface OpenedFile {
  /** Reads at the current position. Resolves to the number of bytes, which is 0 at the end. */
  read(buffer: Uint8Array): Promise<number>;
  /** Reads at `position`. Not to be mixed with `read`. */
  readAt(buffer: Uint8Array, position: number): Promise<number>;
  write: Write;
  stat(): FileInfo;
  sync(): Promise<void>;
  isTerminal(): boolean;
  /** May be called while a read is under way, and more than once. */
  close(): void;
}

export interface FileSystem {
  readonly windows: boolean;
  /** Opens a file that exists, and does not truncate it. */
  open(path: string, access: "read" | "write"): OpenedFile;
  /** The same for a FIFO or a device, which may have to wait for its other end. */
  connect(path: string, access: "read" | "write"): Promise<OpenedFile>;
  /** Creates a file, and fails if the name is taken. */
  create(path: string, mode: number): OpenedFile;
  stat(path: string): FileInfo;
  lstat(path: string): FileInfo;
  readLink(path: string): string;
  link(from: string, to: string): void;
  rename(from: string, to: string): void;
  remove(path: string): void;
  chmod(path: string, mode: number): void;
  chown(path: string, uid: number, gid: number): void;
}

/** Up to this many bytes, a regular file is read or written sooner than a thread could be asked. */
export const QUICK = 2 ** 17;
