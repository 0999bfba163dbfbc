// A folder as one side of a run.
import { SealkitError } from "../../internal/errors.ts";
import { attempt, errorCode } from "../failures.ts";
import { withInput } from "../input.ts";
import { findFile, syncFolder, writeWhole } from "../output.ts";
import { folderOf } from "../paths.ts";
import { rewrapInPlace } from "../rewrap.ts";
import { sealTo } from "../seal.ts";
import { openFileSource } from "../source.ts";
import { fileSystem } from "../system/mod.ts";
import { folderCalls } from "./folder_calls.ts";
import { pathSteps } from "./names.ts";
import type { Side } from "./side.ts";
import { KINDS, walk } from "./walk.ts";

const MAX_UNSYNCED = 256;

function separator(): string {
  return fileSystem().windows ? "\\" : "/";
}

function withSeparator(path: string): string {
  return path.endsWith(separator()) ? path : path + separator();
}

/** The real path of a folder. One to write to need not exist yet, and gets the path it will have. */
export function folderRoot(path: string, access: "read" | "write"): string {
  let real: string;
  try {
    real = attempt(`${access} ${path}`, () => folderCalls().realPath(path));
  } catch (error) {
    const bare = path.replace(fileSystem().windows ? /[\\/]+$/ : /\/+$/, "");
    const parent = folderOf(bare);
    const last = bare.slice(parent.length);
    const creatable = access === "write" && errorCode(error) === "ENOENT" &&
      !/^\.{0,2}$/.test(last);
    if (!creatable || findFile(bare, "lstat")) throw error;
    return withSeparator(folderRoot(parent || ".", access) + last);
  }
  if (fileSystem().stat(real).kind === "directory") return withSeparator(real);
  throw new SealkitError("INVALID_ARGUMENT", `${path} is not a folder`);
}

/** `root` comes from {@linkcode folderRoot}. */
export function folderSide(root: string): Side {
  const calls = folderCalls();
  const steps = (name: string): string[] => pathSteps(name, fileSystem().windows);
  const locate = (name: string): string => root + steps(name).join(separator());
  /** The folders in which a name was made. */
  const unsynced = new Set<string>();

  async function flush(): Promise<void> {
    const folders = [...unsynced];
    unsynced.clear();
    for (const folder of folders) await syncFolder(folder);
  }

  /** Notes a file that has just got its name. One sync of its folder serves for many. */
  async function named(path: string): Promise<void> {
    if (unsynced.add(folderOf(path)).size > MAX_UNSYNCED) await flush();
  }

  function makeFolder(path: string, secret: boolean, recursive: boolean = false): void {
    try {
      attempt(`write ${path}`, () => calls.make(path, secret ? 0o700 : 0o777, recursive));
    } catch (error) {
      // Another worker was faster.
      if (errorCode(error) !== "EEXIST") throw error;
    }
    unsynced.add(folderOf(path));
  }

  /**
   * Goes down to `name` one step at a time, so that no link is followed, and says whether the file
   * exists. With `make`, it creates the folders on the way.
   */
  function descend(name: string, make?: { secret: boolean }): boolean {
    const rest = steps(name);
    for (let path = root + rest.shift();; path += separator() + rest.shift()) {
      let info = findFile(path, "lstat");
      if (!info && make && rest.length > 0) {
        makeFolder(path, make.secret);
        info = findFile(path, "lstat");
      }
      if (!info) return false;
      const wanted = rest.length > 0 ? "directory" : "file";
      if (info.kind !== wanted) {
        const found = info.kind === "file" ? "a file" : KINDS[info.kind];
        const place = wanted === "file" ? "a file" : "a folder";
        throw new SealkitError("MALFORMED", `${path} is ${found}, where ${place} belongs`);
      }
      if (rest.length === 0) return true;
    }
  }

  /** The path of a file that was listed, which may have become a link since. */
  function source(name: string): string {
    descend(name);
    return locate(name);
  }

  /** Where upper and lower case are alike, the file that is there may be that of another name. */
  function refuseTwin(path: string): void {
    const real = attempt(`write ${path}`, () => calls.realPath(path));
    const folded = (text: string): string => text.normalize().toLowerCase();
    if (real === path || folded(real) !== folded(path)) return;
    throw new SealkitError("MALFORMED", `${path} and ${real} are one file on this file system`);
  }

  function has(name: string, make?: { secret: boolean }): boolean {
    const found = descend(name, make);
    if (found) refuseTwin(locate(name));
    return found;
  }

  const writer = (secret: boolean): Side["write"] => async (name, input, options, work) => {
    const path = locate(name);
    const { overwrite, signal } = options;
    has(name, { secret });
    try {
      await writeWhole(
        path,
        { overwrite, signal, secret, inputs: [input], syncFolder: false },
        work,
      );
    } catch (error) {
      if (errorCode(error) === "ALREADY_EXISTS") has(name);
      throw error;
    }
    await named(path);
  };

  return {
    root,
    locate,
    list: (signal) => walk(root, signal),
    create(secret) {
      if (!findFile(root)) makeFolder(root.slice(0, -1), secret, true);
    },
    // deno-lint-ignore require-await
    has: async (name) => has(name),
    read: async (name, signal, work) => await withInput(source(name), work, { signal }),
    async seek(name, _signal, work) {
      const file = openFileSource(source(name));
      return await work(file).finally(file.close);
    },
    write: writer(true),
    seal(keys, input, name, { overwrite, ...options }) {
      const output = { overwrite, signal: options.signal };
      return writer(false)(name, input, output, (write) => sealTo(keys, input, write, options));
    },
    async rewrap(oldKeys, newKeys, name, options) {
      const path = source(name);
      await rewrapInPlace(oldKeys, newKeys, path, options, { syncFolder: false });
      await named(path);
    },
    flush,
  };
}
