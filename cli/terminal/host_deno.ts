// The process on Deno.
import { type DenoFile, denoFile, type DenoFiles } from "../../file/system/deno.ts";
import { fileSystem } from "../../file/system/mod.ts";
import { descriptorFile } from "../../file/system/node.ts";
import type { OpenedFile } from "../../file/system/types.ts";
import { aboutSelf } from "./host_node.ts";
import type { Keyboard, ProcessHost } from "./host_types.ts";

interface DenoApi extends DenoFiles {
  args: string[];
  pid: number;
  env: { get(name: string): string | undefined };
  permissions: { querySync(descriptor: { name: string }): { state: string } };
  stdin: DenoFile;
  stdout: DenoFile;
  stderr: DenoFile;
  exit(status: number): never;
  kill(pid: number, signal: string): void;
  consoleSize(): { columns: number };
  readTextFileSync(path: string): string;
  addSignalListener(signal: string, listener: () => void): void;
  removeSignalListener(signal: string, listener: () => void): void;
}

function writeAll(file: DenoFile, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    done += file.writeSync(bytes.subarray(done));
  }
}

/** Whether a permission is held in full. Asking this way shows the user no prompt. */
function holds(deno: DenoApi, name: string): boolean {
  return deno.permissions.querySync({ name }).state === "granted";
}

/** Deno's standard streams can neither seek nor stat, so those calls go through Node's `fs`. */
function standardFile(deno: DenoApi, file: DenoFile, fd: number): OpenedFile {
  const viaNode = (): OpenedFile =>
    descriptorFile(globalThis.process.getBuiltinModule("node:fs"), fd);
  return {
    ...denoFile(file, { read: true }),
    readAt: (buffer, position) => viaNode().readAt(buffer, position),
    stat() {
      try {
        const quick = deno.build.os === "linux" && holds(deno, "read");
        if (quick) return fileSystem().stat(`/proc/self/fd/${fd}`);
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
    async read() {
      const buffer = new Uint8Array(256);
      return buffer.subarray(0, await from.read(buffer) ?? 0);
    },
    write: (bytes) => writeAll(to, bytes),
    close() {
      from.setRaw(false);
      if (standard) return;
      from.close();
      to.close();
    },
  };
}

export function denoHost(windows: boolean): ProcessHost {
  const deno = (globalThis as unknown as { Deno: DenoApi }).Deno;
  return {
    stdin: standardFile(deno, deno.stdin, 0),
    stdout: standardFile(deno, deno.stdout, 1),
    inherited: (fd) => denoFile(deno.openSync(`/dev/fd/${fd}`, { append: true }), {}),
    aboutSelf: (name) => holds(deno, "read") ? aboutSelf(name, deno.readTextFileSync) : "",
    args: () => deno.args,
    env: (name) => deno.env.get(name),
    exit: (status) => deno.exit(status),
    writeStderr: (bytes) => writeAll(deno.stderr, bytes),
    columns: () => deno.stderr.isTerminal() ? deno.consoleSize().columns || 80 : undefined,
    keyboard: () => keyboard(deno, windows),
    onSignal(signal, listener) {
      deno.addSignalListener(signal, listener);
      return () => deno.removeSignalListener(signal, listener);
    },
    raise(signal) {
      // Sending a signal takes a permission that no job needs, so it is not asked for. Deno gives
      // only these four their default action back.
      if (!holds(deno, "run") || !/^SIG(HUP|INT|QUIT|TERM)$/.test(signal)) return;
      deno.kill(deno.pid, signal);
      // Deno acts on the signal on another thread, which an exit must not overtake.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
    },
  };
}
