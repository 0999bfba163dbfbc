// The process on Node and Bun.
// deno-lint-ignore-file no-process-global
import { descriptorFile, inputFile } from "../../file/system/node.ts";
import type { Keyboard, ProcessHost } from "./host_types.ts";

type Fs = typeof import("node:fs");

/** {@linkcode ProcessHost.aboutSelf} by way of `readText`. */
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
  const from = new (process.getBuiltinModule("node:tty").ReadStream)(fs.openSync(input, "r+"));
  const to = fs.openSync(output, "r+");
  from.setRawMode(true);
  const typed = from[Symbol.asyncIterator]();
  return {
    read: async () => (await typed.next()).value ?? new Uint8Array(0),
    write: (bytes) => writeAll(fs, to, bytes),
    close() {
      from.setRawMode(false);
      from.destroy();
      fs.closeSync(to);
    },
  };
}

export function nodeHost(windows: boolean): ProcessHost {
  const fs = process.getBuiltinModule("node:fs");
  return {
    stdin: inputFile(fs, 0),
    stdout: descriptorFile(fs, 1),
    inherited: (fd) => descriptorFile(fs, fd),
    aboutSelf: (name) => aboutSelf(name, (path) => fs.readFileSync(path, "utf8")),
    args: () => process.argv.slice(2),
    env: (name) => process.env[name],
    exit: (status) => process.exit(status),
    writeStderr: (bytes) => writeAll(fs, 2, bytes),
    columns: () => descriptorFile(fs, 2).isTerminal() ? process.stderr.columns || 80 : undefined,
    keyboard: () => keyboard(fs, windows),
    onSignal(signal, listener) {
      process.on(signal, listener);
      return () => void process.off(signal, listener);
    },
    raise(signal) {
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    },
  };
}
