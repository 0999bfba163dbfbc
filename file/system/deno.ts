// Files on Deno.
import type { FileInfo, FileSystem, OpenedFile } from "./types.ts";

// The part of Deno's API that is used, since the build for Node has no types for it.
interface DenoInfo {
  isFile: boolean;
  isDirectory: boolean;
  isSymlink: boolean;
  isBlockDevice: boolean | null;
  size: number;
  mode: number | null;
  mtime: Date | null;
  uid: number | null;
  gid: number | null;
  dev: number;
  ino: number | null;
}

export interface DenoFile {
  read(buffer: Uint8Array): Promise<number | null>;
  readSync(buffer: Uint8Array): number | null;
  write(bytes: Uint8Array): Promise<number>;
  writeSync(bytes: Uint8Array): number;
  seekSync(offset: number, whence: number): number;
  statSync(): DenoInfo;
  sync(): Promise<void>;
  isTerminal(): boolean;
  setRaw(raw: boolean): void;
  close(): void;
}

export interface DenoFiles {
  build: { os: string };
  open(path: string, options: Record<string, boolean>): Promise<DenoFile>;
  openSync(path: string, options: Record<string, boolean | number>): DenoFile;
  statSync(path: string): DenoInfo;
  lstatSync(path: string): DenoInfo;
  readLinkSync(path: string): string;
  linkSync(from: string, to: string): void;
  renameSync(from: string, to: string): void;
  removeSync(path: string): void;
  chmodSync(path: string, mode: number): void;
  chownSync(path: string, uid: number, gid: number): void;
}

function fileInfo(info: DenoInfo): FileInfo {
  let kind: FileInfo["kind"] = "stream";
  if (info.isFile) kind = "file";
  else if (info.isDirectory) kind = "directory";
  else if (info.isSymlink) kind = "link";
  else if (info.isBlockDevice) kind = "disk";
  const id = info.ino ? `${info.dev}:${info.ino}` : undefined;
  const owner = info.uid === null ? undefined : { uid: info.uid, gid: info.gid! };
  const modified = Number(info.mtime);
  return { kind, size: info.size, mode: info.mode ?? 0o666, modified, owner, id };
}

/** Runs `call`, again after a pause if another process made the descriptor non-blocking. */
async function patiently<T>(call: () => T | Promise<T>): Promise<T> {
  while (true) {
    try {
      return await call();
    } catch (error) {
      if ((error as Error).name !== "WouldBlock") throw error;
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
  }
}

/**
 * `waits` says which calls may wait for ever, and so must leave the event loop free. For the rest,
 * handing I/O to another thread costs more than it saves.
 */
export function denoFile(file: DenoFile, waits: { read?: boolean; write?: boolean }): OpenedFile {
  let closed = false;
  return {
    read: async (buffer) =>
      await patiently(() => waits.read ? file.read(buffer) : file.readSync(buffer)) ?? 0,
    readAt: (buffer, position) =>
      patiently(() => {
        file.seekSync(position, 0);
        return file.readSync(buffer) ?? 0;
      }),
    async write(pieces) {
      const write = (bytes: Uint8Array): number | Promise<number> =>
        waits.write ? file.write(bytes) : file.writeSync(bytes);
      for (const piece of pieces) {
        for (let done = 0; done < piece.length;) {
          done += await patiently(() => write(piece.subarray(done)));
        }
      }
    },
    stat: () => fileInfo(file.statSync()),
    sync: () => file.sync(),
    isTerminal: () => file.isTerminal(),
    close() {
      if (closed) return;
      closed = true;
      file.close();
    },
  };
}

export function denoFileSystem(): FileSystem {
  const deno = (globalThis as unknown as { Deno: DenoFiles }).Deno;
  return {
    windows: deno.build.os === "windows",
    open(path, access) {
      const file = deno.openSync(path, { [access]: true });
      return denoFile(file, { [access]: !file.statSync().isFile });
    },
    connect: async (path, access) =>
      denoFile(await deno.open(path, { [access]: true }), { [access]: true }),
    create: (path, mode) =>
      denoFile(deno.openSync(path, { write: true, createNew: true, mode }), {}),
    stat: (path) => fileInfo(deno.statSync(path)),
    lstat: (path) => fileInfo(deno.lstatSync(path)),
    readLink: (path) => deno.readLinkSync(path),
    link: (from, to) => deno.linkSync(from, to),
    rename: (from, to) => deno.renameSync(from, to),
    remove: (path) => deno.removeSync(path),
    chmod: (path, mode) => deno.chmodSync(path, mode),
    chown: (path, uid, gid) => deno.chownSync(path, uid, gid),
  };
}
