// What the command needs from the operating system. Deno has an implementation of its own, because
// loading its Node compatibility layer takes longer than the whole of a small job.
import { denoHost } from "./host_deno.ts";
import { nodeHost } from "./host_node.ts";

export interface FileInfo {
  /** `stream` is a FIFO, a socket or a character device; `disk` is a block device. */
  kind: "file" | "directory" | "link" | "disk" | "stream";
  size: number;
  mode: number;
  /** Equal for all names of one file; missing where the file system does not number its files. */
  id: string | undefined;
}

export interface HostFile {
  /** Reads at the current position. Resolves to the number of bytes, which is 0 at the end. */
  read(buffer: Uint8Array): Promise<number>;
  /** Reads at `position`. Not to be mixed with `read`. */
  readAt(buffer: Uint8Array, position: number): Promise<number>;
  /** Writes every byte of the pieces. */
  write(pieces: readonly Uint8Array[]): Promise<void>;
  stat(): FileInfo;
  sync(): Promise<void>;
  isTerminal(): boolean;
  close(): void;
}

/** The user's terminal in raw mode: nothing is echoed, and Ctrl-C arrives as a byte. */
export interface Keyboard {
  read(buffer: Uint8Array): number;
  write(bytes: Uint8Array): void;
  close(): void;
}

export type Signal = "SIGHUP" | "SIGINT" | "SIGQUIT" | "SIGTERM";

export interface Host {
  readonly windows: boolean;
  readonly stdin: HostFile;
  readonly stdout: HostFile;
  /** A file of Linux's /proc/self, for what no runtime has a call. Empty if it is out of reach. */
  aboutSelf(name: string): string;
  args(): string[];
  env(name: string): string | undefined;
  exit(status: number): never;
  writeStderr(bytes: Uint8Array): void;
  /** The width of the terminal on standard error, or `undefined` if that is not a terminal. */
  columns(): number | undefined;
  keyboard(): Keyboard;
  /** Opens a file that exists, and does not truncate it. */
  open(path: string, access: "read" | "write"): HostFile;
  /** Creates a file, and fails if the name is taken. */
  create(path: string, mode: number): HostFile;
  stat(path: string): FileInfo;
  lstat(path: string): FileInfo;
  readLink(path: string): string;
  link(from: string, to: string): void;
  rename(from: string, to: string): void;
  remove(path: string): void;
  /** Calls `listener` in place of the signal's default action, until the result is called. */
  onSignal(signal: Signal | "SIGXFSZ", listener: () => void): () => void;
  /** Ends the process as `signal` would have. */
  die(signal: Signal): never;
}

export const host: Host = "Deno" in globalThis ? denoHost() : nodeHost();
