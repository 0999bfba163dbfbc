// The host on Node and Bun. Modules come from getBuiltinModule: importing one evaluates all of its
// lazy exports, which costs start-up time, and would also load them on Deno.
// deno-lint-ignore-file no-process-global
import type { BigIntStats } from "node:fs";
import type { FileInfo, Host, HostFile, Keyboard } from "./host.ts";

type Fs = typeof import("node:fs");
type Callback = (error: Error | null, count?: number) => void;

function fileInfo(stats: BigIntStats): FileInfo {
  let kind: FileInfo["kind"] = "stream";
  if (stats.isFile()) kind = "file";
  else if (stats.isDirectory()) kind = "directory";
  else if (stats.isSymbolicLink()) kind = "link";
  else if (stats.isBlockDevice()) kind = "disk";
  const id = stats.ino ? `${stats.dev}:${stats.ino}` : undefined;
  return { kind, size: Number(stats.size), mode: Number(stats.mode), id };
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

/** A file by its descriptor. */
export function descriptorFile(fs: Fs, fd: number): HostFile {
  return {
    read: (buffer) => call((done) => fs.read(fd, buffer, 0, buffer.length, null, done)),
    readAt: (buffer, at) => call((done) => fs.read(fd, buffer, 0, buffer.length, at, done)),
    async write(pieces) {
      let rest = skip(pieces, 0);
      while (rest.length > 0) {
        rest = skip(rest, await call((done) => fs.writev(fd, rest, done)));
      }
    },
    stat: () => fileInfo(fs.fstatSync(fd, { bigint: true })),
    sync: async () => void await call((done) => fs.fsync(fd, done)),
    isTerminal: () =>
      fs.fstatSync(fd).isCharacterDevice() &&
      process.getBuiltinModule("node:tty").isatty(fd),
    close: () => fs.closeSync(fd),
  };
}

/**
 * Reads a pipe on the event loop. Node's own `read` waits on a thread, and the process cannot exit
 * until that thread returns: a stalled writer would hold up a job that has already failed.
 */
function pipeReader(fd: number): Pick<HostFile, "read" | "close"> {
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
function inputFile(fs: Fs, fd: number): HostFile {
  const file = descriptorFile(fs, fd);
  let reader: Pick<HostFile, "read" | "close"> | undefined;
  const choose = (): Pick<HostFile, "read" | "close"> => {
    const stats = fs.fstatSync(fd);
    return !process.versions.bun && (stats.isFIFO() || stats.isSocket()) ? pipeReader(fd) : file;
  };
  return {
    ...file,
    read: async (buffer) => await (reader ??= choose()).read(buffer),
    close: () => (reader ?? file).close(),
  };
}

/** {@linkcode Host.aboutSelf} by way of `readText`. */
export function aboutSelf(name: string, readText: (path: string) => string): string {
  try {
    return readText(`/proc/self/${name}`);
  } catch {
    return "";
  }
}

function writeAll(fs: Fs, fd: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    done += fs.writeSync(fd, bytes, done);
  }
}

function keyboard(fs: Fs, windows: boolean): Keyboard {
  const [input, output] = windows ? ["\\\\.\\CONIN$", "\\\\.\\CONOUT$"] : ["/dev/tty", "/dev/tty"];
  // The stream only switches the mode. It makes its descriptor non-blocking, so reads use another.
  const modes = new (process.getBuiltinModule("node:tty").ReadStream)(fs.openSync(input, "r+"));
  const from = fs.openSync(input, "r");
  const to = fs.openSync(output, "r+");
  modes.setRawMode(true);
  return {
    read: (buffer) => fs.readSync(from, buffer, 0, buffer.length, null),
    write: (bytes) => writeAll(fs, to, bytes),
    close() {
      modes.setRawMode(false);
      modes.destroy();
      fs.closeSync(from);
      fs.closeSync(to);
    },
  };
}

export function nodeHost(): Host {
  const fs = process.getBuiltinModule("node:fs");
  const windows = process.platform === "win32";
  return {
    windows,
    stdin: inputFile(fs, 0),
    stdout: descriptorFile(fs, 1),
    aboutSelf: (name) => aboutSelf(name, (path) => fs.readFileSync(path, "utf8")),
    args: () => process.argv.slice(2),
    env: (name) => process.env[name],
    exit: (status) => process.exit(status),
    writeStderr: (bytes) => writeAll(fs, 2, bytes),
    columns: () => descriptorFile(fs, 2).isTerminal() ? process.stderr.columns || 80 : undefined,
    keyboard: () => keyboard(fs, windows),
    open: (path, access) =>
      access === "read"
        ? inputFile(fs, fs.openSync(path, "r"))
        : descriptorFile(fs, fs.openSync(path, fs.constants.O_WRONLY)),
    create: (path, mode) => descriptorFile(fs, fs.openSync(path, "wx", mode)),
    stat: (path) => fileInfo(fs.statSync(path, { bigint: true })),
    lstat: (path) => fileInfo(fs.lstatSync(path, { bigint: true })),
    readLink: (path) => fs.readlinkSync(path),
    link: (from, to) => fs.linkSync(from, to),
    rename: (from, to) => fs.renameSync(from, to),
    remove: (path) => fs.unlinkSync(path),
    onSignal(signal, listener) {
      process.on(signal, listener);
      return () => void process.off(signal, listener);
    },
    die(signal) {
      // A shell stops a loop only if the child was killed by the signal, not if it exited.
      process.removeAllListeners(signal);
      if (!windows) process.kill(process.pid, signal);
      return process.exit(128 + process.getBuiltinModule("node:os").constants.signals[signal]);
    },
  };
}
