// What the command needs from its process: arguments, standard streams, the terminal and signals.
import type { OpenedFile } from "../../file/system/types.ts";

/** The user's terminal in raw mode: nothing is echoed, and Ctrl-C arrives as a byte. */
export interface Keyboard {
  /** Resolves to what has been typed, which is nothing once the terminal is gone. */
  read(): Promise<Uint8Array>;
  write(bytes: Uint8Array): void;
  close(): void;
}

export interface ProcessHost {
  readonly stdin: OpenedFile;
  readonly stdout: OpenedFile;
  /** A descriptor that the process was started with, to write to. */
  inherited(fd: number): OpenedFile;
  /** A file of Linux's /proc/self, for what no runtime has a call. Empty if it is out of reach. */
  aboutSelf(name: string): string;
  args(): string[];
  env(name: string): string | undefined;
  exit(status: number): never;
  writeStderr(bytes: Uint8Array): void;
  /** The width of the terminal on standard error, or `undefined` if that is not a terminal. */
  columns(): number | undefined;
  keyboard(): Keyboard;
  /** Calls `listener` in place of the signal's default action, until the result is called. */
  onSignal(signal: string, listener: () => void): () => void;
  /** Sends the process a signal that has no listener left, so that it ends, if it may. */
  raise(signal: string): void;
}
