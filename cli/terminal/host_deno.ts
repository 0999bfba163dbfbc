// The host on Deno.
import type { FileInfo, Host, HostFile, Keyboard, Signal } from "./host.ts";
import { aboutSelf, descriptorFile } from "./host_node.ts";

// The part of Deno's API that is used, since the build for Node has no types for it.
interface DenoInfo {
  isFile: boolean;
  isDirectory: boolean;
  isSymlink: boolean;
  isBlockDevice: boolean | null;
  size: number;
  mode: number | null;
  dev: number;
  ino: number | null;
}

interface DenoFile {
  read(buffer: Uint8Array): Promise<number | null>;
  readSync(buffer: Uint8Array): number | null;
  writeSync(bytes: Uint8Array): number;
  seekSync(offset: number, whence: number): number;
  statSync(): DenoInfo;
  sync(): Promise<void>;
  isTerminal(): boolean;
  setRaw(raw: boolean): void;
  close(): void;
}

interface DenoApi {
  args: string[];
  pid: number;
  build: { os: string };
  env: { get(name: string): string | undefined };
  permissions: { querySync(descriptor: { name: string }): { state: string } };
  stdin: DenoFile;
  stdout: DenoFile;
  stderr: DenoFile;
  exit(status: number): never;
  kill(pid: number, signal: Signal): void;
  consoleSize(): { columns: number };
  openSync(path: string, options: Record<string, boolean | number>): DenoFile;
  statSync(path: string): DenoInfo;
  lstatSync(path: string): DenoInfo;
  readTextFileSync(path: string): string;
  readLinkSync(path: string): string;
  linkSync(from: string, to: string): void;
  renameSync(from: string, to: string): void;
  removeSync(path: string): void;
  addSignalListener(signal: string, listener: () => void): void;
  removeSignalListener(signal: string, listener: () => void): void;
}

const SIGNAL_NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 };

function fileInfo(info: DenoInfo): FileInfo {
  let kind: FileInfo["kind"] = "stream";
  if (info.isFile) kind = "file";
  else if (info.isDirectory) kind = "directory";
  else if (info.isSymlink) kind = "link";
  else if (info.isBlockDevice) kind = "disk";
  const id = info.ino ? `${info.dev}:${info.ino}` : undefined;
  return { kind, size: info.size, mode: info.mode ?? 0o666, id };
}

function writeAll(file: DenoFile, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    done += file.writeSync(bytes.subarray(done));
  }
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
 * Deno's cipher runs on other threads, and handing I/O to yet another costs more than it saves. So
 * only a read that may wait for ever, from what is not a `regular` file, is asynchronous.
 */
function hostFile(file: DenoFile, regular: boolean = false): HostFile {
  return {
    read: async (buffer) =>
      await patiently(() => regular ? file.readSync(buffer) : file.read(buffer)) ?? 0,
    readAt: (buffer, position) =>
      patiently(() => {
        file.seekSync(position, 0);
        return file.readSync(buffer) ?? 0;
      }),
    async write(pieces) {
      for (const piece of pieces) {
        for (let done = 0; done < piece.length;) {
          done += await patiently(() => file.writeSync(piece.subarray(done)));
        }
      }
    },
    stat: () => fileInfo(file.statSync()),
    sync: () => file.sync(),
    isTerminal: () => file.isTerminal(),
    close: () => file.close(),
  };
}

/** Whether a permission is held in full. Asking this way shows the user no prompt. */
function holds(deno: DenoApi, name: string): boolean {
  return deno.permissions.querySync({ name }).state === "granted";
}

/** Deno's standard streams can neither seek nor stat, so those calls go through Node's `fs`. */
function standardFile(deno: DenoApi, file: DenoFile, fd: number): HostFile {
  const viaNode = (): HostFile =>
    descriptorFile(globalThis.process.getBuiltinModule("node:fs"), fd);
  return {
    ...hostFile(file),
    readAt: (buffer, position) => viaNode().readAt(buffer, position),
    stat() {
      try {
        const quick = deno.build.os === "linux" && holds(deno, "read");
        if (quick) return fileInfo(deno.statSync(`/proc/self/fd/${fd}`));
      } catch {
        // Deno keeps /proc to --allow-all.
      }
      return viaNode().stat();
    },
  };
}

function keyboard(deno: DenoApi, windows: boolean): Keyboard {
  // Deno opens the terminal only under --allow-all. The standard streams need no permission.
  const standard = deno.stdin.isTerminal() && deno.stderr.isTerminal();
  const open = (path: string): DenoFile => deno.openSync(path, { read: true, write: true });
  const from = standard ? deno.stdin : open(windows ? "CONIN$" : "/dev/tty");
  const to = standard ? deno.stderr : open(windows ? "CONOUT$" : "/dev/tty");
  from.setRaw(true);
  return {
    read: (buffer) => from.readSync(buffer) ?? 0,
    write: (bytes) => writeAll(to, bytes),
    close() {
      from.setRaw(false);
      if (standard) return;
      from.close();
      to.close();
    },
  };
}

export function denoHost(): Host {
  const deno = (globalThis as unknown as { Deno: DenoApi }).Deno;
  const windows = deno.build.os === "windows";
  return {
    windows,
    stdin: standardFile(deno, deno.stdin, 0),
    stdout: standardFile(deno, deno.stdout, 1),
    aboutSelf: (name) => holds(deno, "read") ? aboutSelf(name, deno.readTextFileSync) : "",
    args: () => deno.args,
    env: (name) => deno.env.get(name),
    exit: (status) => deno.exit(status),
    writeStderr: (bytes) => writeAll(deno.stderr, bytes),
    columns: () => deno.stderr.isTerminal() ? deno.consoleSize().columns || 80 : undefined,
    keyboard: () => keyboard(deno, windows),
    open(path, access) {
      const file = deno.openSync(path, { [access]: true });
      return hostFile(file, file.statSync().isFile);
    },
    create: (path, mode) => hostFile(deno.openSync(path, { write: true, createNew: true, mode })),
    stat: (path) => fileInfo(deno.statSync(path)),
    lstat: (path) => fileInfo(deno.lstatSync(path)),
    readLink: (path) => deno.readLinkSync(path),
    link: (from, to) => deno.linkSync(from, to),
    rename: (from, to) => deno.renameSync(from, to),
    remove: (path) => deno.removeSync(path),
    onSignal(signal, listener) {
      deno.addSignalListener(signal, listener);
      return () => deno.removeSignalListener(signal, listener);
    },
    die(signal) {
      // Sending a signal takes a permission that no job needs, so it is not asked for.
      if (holds(deno, "run") && !windows) {
        deno.kill(deno.pid, signal);
        // Deno acts on the signal on another thread, which the exit below must not overtake.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
      }
      return deno.exit(128 + SIGNAL_NUMBERS[signal]);
    },
  };
}
