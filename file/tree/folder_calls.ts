// The calls on folders, which only trees need. Each throws the runtime's own error.
import { builtinModule, runtime } from "../../internal/runtime.ts";

interface FolderCalls {
  list(path: string): Promise<string[]>;
  make(path: string, mode: number, recursive: boolean): void;
  /** Absolute, without links, and spelled as the file system spells it. */
  realPath(path: string): string;
}

// The part of Deno's API that is used, since the build for Node has no types for it.
interface DenoFolders {
  readDir(path: string): AsyncIterable<{ name: string }>;
  mkdirSync(path: string, options: { mode: number; recursive: boolean }): void;
  realPathSync(path: string): string;
}

export function folderCalls(): FolderCalls {
  if (runtime() === "deno") {
    const deno = (globalThis as unknown as { Deno: DenoFolders }).Deno;
    return {
      async list(path) {
        const names: string[] = [];
        for await (const { name } of deno.readDir(path)) names.push(name);
        return names;
      },
      make: (path, mode, recursive) => deno.mkdirSync(path, { mode, recursive }),
      realPath: (path) => deno.realPathSync(path),
    };
  }
  const fs = builtinModule("node:fs") as typeof import("node:fs");
  return {
    list: (path) => fs.promises.readdir(path),
    make: (path, mode, recursive) => void fs.mkdirSync(path, { mode, recursive }),
    realPath: (path) => fs.realpathSync.native(path),
  };
}
