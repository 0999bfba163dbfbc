// Files on Node and Bun. Modules come from getBuiltinModule: importing one evaluates all of its
// lazy exports, which costs start-up time, and would also load them on Deno.
// deno-lint-ignore-file no-process-global
import type { BigIntStats } from "node:fs";
import { type FileInfo, type FileSystem, type OpenedFile, QUICK } from "./types.ts";

type Fs = typeof import("node:fs");
type Callback = (error: Error | null, count?: number) => void;

function fileInfo(stats: BigIntStats): FileInfo {
  let kind: FileInfo["kind"] = "stream";
  if (stats.isFile()) kind = "file";
  else if (stats.isDirectory()) kind = "directory";
  else if (stats.isSymbolicLink()) kind = "link";
  else if (stats.isBlockDevice()) kind = "disk";
  const id = stats.ino ? `${stats.dev}:${stats.ino}` : undefined;
  const [size, mode, modified, uid, gid] = [
    stats.size,
    stats.mode,
    stats.mtimeMs,
    stats.uid,
    stats.gid,
  ].map(Number);
  const owner = process.platform === "win32" ? undefined : { uid, gid };
  return { kind, size, mode, modified, owner, id };
}

/** Runs a call of `fs`, again after a pause if another process made the descriptor non-blocking. */
function call(start: (callback: Callback) => void): Promise<number> {
  return new Promise((resolve, reject) => {
    const callback: Callback = (error, count = 0) => {
      const code = (error as { code?: string } | null)?.code;
      if (code === "EAGAIN") setTimeout(start, 1, callback);
      else if (error && code !== "EOF") reject(error);
      else resolve(count);
    };
    start(callback);
  });
}

/** What is left of `pieces` after `count` bytes. */
function skip(pieces: readonly Uint8Array[], count: number): Uint8Array[] {
  let i = 0;
  while (i < pieces.length && count >= pieces[i].length) {
    count -= pieces[i++].length;
  }
  return i < pieces.length ? [pieces[i].subarray(count), ...pieces.slice(i + 1)] : [];
}

/** A file by its descriptor. `regular` promises that no call waits for another process. */
export function descriptorFile(fs: Fs, fd: number, regular: boolean = false): OpenedFile {
  let busy = 0;
  let closed = false;
  // The number of a closed descriptor goes to the next file, which a late call would then hit.
  function checkOpen(): void {
    if (closed) throw Object.assign(new Error("EBADF: the file is closed"), { code: "EBADF" });
  }
  async function onThread(start: (callback: Callback) => void): Promise<number> {
    checkOpen();
    busy++;
    try {
      return await call(start);
    } finally {
      if (--busy === 0 && closed) fs.close(fd, () => {});
    }
  }
  async function read(buffer: Uint8Array, at: number | null): Promise<number> {
    checkOpen();
    if (regular && buffer.length <= QUICK) return fs.readSync(fd, buffer, 0, buffer.length, at);
    return await onThread((done) => fs.read(fd, buffer, 0, buffer.length, at, done));
  }
  return {
    read: (buffer) => read(buffer, null),
    readAt: read,
    async write(pieces) {
      const quick = regular && pieces.reduce((sum, piece) => sum + piece.length, 0) <= QUICK;
      for (let rest = skip(pieces, 0); rest.length > 0;) {
        checkOpen();
        const count = quick
          ? fs.writevSync(fd, rest)
          : await onThread((done) => fs.writev(fd, rest, done));
        rest = skip(rest, count);
      }
    },
    stat() {
      checkOpen();
      return fileInfo(fs.fstatSync(fd, { bigint: true }));
    },
    sync: async () => void await onThread((done) => fs.fsync(fd, done)),
    isTerminal: () =>
      fs.fstatSync(fd).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(fd),
    close() {
      if (closed) return;
      closed = true;
      if (busy === 0) fs.closeSync(fd);
    },
  };
}

/**
 * Reads a pipe on the event loop. Node's own `read` waits on a thread, and the process cannot exit
 * until that thread returns: a stalled writer would hold up a job that has already failed.
 */
function pipeReader(fd: number): Pick<OpenedFile, "read" | "close"> {
  const landing = new Uint8Array(65536);
  let unread = landing.subarray(0, 0);
  let ended = false;
  let failure: Error | undefined;
  let wake = (): void => {};
  const callback = (count: number): boolean => {
    unread = landing.subarray(0, count);
    wake();
    // Pauses the socket until these bytes have been taken.
    return false;
  };
  const options = {
    fd,
    readable: true,
    writable: false,
    onread: { buffer: landing, callback },
  };
  const socket = new (process.getBuiltinModule("node:net").Socket)(options);
  const stop = (error?: Error): void => {
    [ended, failure] = [true, error];
    wake();
  };
  socket.on("end", stop).on("error", stop);
  return {
    async read(buffer) {
      while (unread.length === 0 && !ended) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          socket.resume();
        });
      }
      if (failure) throw failure;
      const count = Math.min(buffer.length, unread.length);
      buffer.set(unread.subarray(0, count));
      unread = unread.subarray(count);
      return count;
    },
    close: () => void socket.destroy(),
  };
}

/** A file to read from start to end, which may turn out to be a pipe. */
export function inputFile(fs: Fs, fd: number): OpenedFile {
  const stats = fs.fstatSync(fd);
  const file = descriptorFile(fs, fd, stats.isFile());
  if (process.versions.bun || !stats.isFIFO() && !stats.isSocket()) return file;
  let reader: Pick<OpenedFile, "read" | "close"> | undefined;
  return {
    ...file,
    read: async (buffer) => await (reader ??= pipeReader(fd)).read(buffer),
    close: () => (reader ?? file).close(),
  };
}

export function nodeFileSystem(): FileSystem {
  const fs = process.getBuiltinModule("node:fs");
  const flags = { read: fs.constants.O_RDONLY, write: fs.constants.O_WRONLY };
  const opened = { read: inputFile, write: descriptorFile };
  return {
    windows: process.platform === "win32",
    open: (path, access) => opened[access](fs, fs.openSync(path, flags[access])),
    connect: async (path, access) =>
      opened[access](fs, await call((done) => fs.open(path, flags[access], done))),
    create: (path, mode) => descriptorFile(fs, fs.openSync(path, "wx", mode), true),
    stat: (path) => fileInfo(fs.statSync(path, { bigint: true })),
    lstat: (path) => fileInfo(fs.lstatSync(path, { bigint: true })),
    readLink: (path) => fs.readlinkSync(path),
    link: (from, to) => fs.linkSync(from, to),
    rename: (from, to) => fs.renameSync(from, to),
    remove: (path) => fs.unlinkSync(path),
    chmod: (path, mode) => fs.chmodSync(path, mode),
    chown: (path, uid, gid) => fs.chownSync(path, uid, gid),
  };
}
