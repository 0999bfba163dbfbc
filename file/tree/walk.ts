// The listing of a folder.
import { SealkitError } from "../../internal/errors.ts";
import { Pacer } from "../../internal/pacer.ts";
import { attempt, awaiting, errorCode } from "../failures.ts";
import { isTemporaryName } from "../output.ts";
import { fileSystem } from "../system/mod.ts";
import type { FileInfo } from "../system/types.ts";
import { folderCalls } from "./folder_calls.ts";
import type { Entry } from "./names.ts";

/** What each kind of thing is called that is not a regular file. */
export const KINDS: Record<Exclude<FileInfo["kind"], "file">, string> = {
  link: "a symbolic link",
  directory: "a folder",
  disk: "a special file",
  stream: "a special file",
};

/**
 * Lists all that is below `root`, depth first. A folder's names are read whole before any of its
 * files is touched: one that is replaced during a listing could be listed twice, or not at all.
 */
export function walk(root: string, signal: AbortSignal): AsyncGenerator<Entry> {
  const pacer = new Pacer(signal);
  const namesIn = async (path: string): Promise<string[]> =>
    (await awaiting(`read ${path}`, folderCalls().list(path))).sort();

  async function* below(folder: string, names?: string[]): AsyncGenerator<Entry> {
    for (const last of names ?? await namesIn(root)) {
      if (pacer.due) await pacer.pause();
      const name = folder + last;
      const path = root + name;
      if (isTemporaryName(last)) {
        yield { name, size: 0, reason: "an unfinished output of sealkit" };
        continue;
      }
      let info: FileInfo;
      let inside: string[] | undefined;
      try {
        info = attempt(`read ${path}`, () => fileSystem().lstat(path));
        if (info.kind === "directory") inside = await namesIn(path);
      } catch (cause) {
        // Runtimes put U+FFFD for every byte that is not UTF-8, and so cannot name the file.
        const garbled = last.includes("\ufffd") && errorCode(cause) === "ENOENT";
        const error = garbled ? new SealkitError("MALFORMED", "its name is not UTF-8 text") : cause;
        yield { name, size: 0, error };
        continue;
      }
      if (inside?.length) yield* below(`${name}/`, inside);
      else if (inside) yield { name, size: 0, reason: "an empty folder" };
      else if (info.kind !== "file") yield { name, size: 0, reason: KINDS[info.kind] };
      else yield { name, size: info.size };
    }
  }
  return below("");
}
