// Writing a result so that a failure loses nothing: beside the target, synced, then renamed.
import { randomBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { abortable } from "../internal/pacer.ts";
import { attempt, awaiting, errorCode, refuseFolder } from "./failures.ts";
import type { Origin } from "./origins.ts";
import { folderOf, isAbsolute } from "./paths.ts";
import { fileSystem } from "./system/mod.ts";
import type { FileInfo, OpenedFile, Write } from "./system/types.ts";

export interface OutputOptions {
  /** Whether an existing file may be replaced. */
  overwrite?: boolean;
  /** Creates the file with mode 0600. */
  secret?: boolean;
  /** What the job reads, and so must not replace. */
  inputs?: readonly { origin: Pick<Origin, "name" | "file"> }[];
  signal?: AbortSignal;
  /** With `false`, the caller calls {@linkcode syncFolder}, once for many files. */
  syncFolder?: boolean;
  /** The last word on the complete and synced file, before it gets its name. */
  approve?(temporary: string): Promise<void>;
  /** Gives the writer for a FIFO or a device, or refuses it. */
  device?(file: OpenedFile, write: Write): Write;
}

/** The temporary files that exist now. */
const temporaries = /* @__PURE__ */ new Set<string>();

/** Whether a file's name, without its folder, is that of an unfinished output. */
export function isTemporaryName(name: string): boolean {
  return /^\.sealkit-\d+\.tmp$/.test(name);
}

function removeTemporary(path: string): void {
  try {
    if (temporaries.delete(path)) fileSystem().remove(path);
  } catch {
    // Its folder is gone, or no longer ours.
  }
}

/** Removes every unfinished output at once, for a process that is about to end. */
export function removeTemporaries(): void {
  temporaries.forEach(removeTemporary);
}

/** What has the name `path`, if anything. */
export function findFile(path: string, stat: "stat" | "lstat" = "stat"): FileInfo | undefined {
  try {
    return attempt(`write ${path}`, () => fileSystem()[stat](path));
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** The name that a chain of symbolic links ends in, whether or not a file has that name. */
function followLinks(path: string): string {
  // checkTarget has met any loop already, as ELOOP.
  while (findFile(path, "lstat")?.kind === "link") {
    const next = attempt(`write ${path}`, () => fileSystem().readLink(path));
    path = isAbsolute(next) ? next : folderOf(path) + next;
  }
  return path;
}

/** Refuses an output, called `name`, that is one of the inputs. */
export function refuseInputs(name: string, output: FileInfo, { inputs }: OutputOptions): void {
  if (output.kind === "stream" || output.id === undefined) return;
  const same = inputs?.find(({ origin }) => origin.file?.info.id === output.id);
  if (!same) return;
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${name} is the same file as ${same.origin.name}, which is being read; write to another name`,
  );
}

function alreadyExists(path: string): SealkitError {
  return new SealkitError("ALREADY_EXISTS", `${path} already exists; overwrite replaces it`);
}

/**
 * Refuses an output that must not be written, and returns the file that has its name now.
 * {@linkcode writeWhole} does this too; call it earlier to fail before a prompt or slow work.
 */
export function checkTarget(path: string, options: OutputOptions): FileInfo | undefined {
  const entry = findFile(path, "lstat");
  const existing = entry?.kind === "link" ? findFile(path) : entry;
  if (existing?.kind === "directory") refuseFolder("write", path);
  if (existing) refuseInputs(path, existing, options);
  if (entry && existing?.kind !== "stream" && !options.overwrite) throw alreadyExists(path);
  return existing;
}

/** Writes to `file`, whose failures are about `name`. */
export function writerTo(file: OpenedFile, name: string): Write {
  return (pieces) => awaiting(`write ${name}`, file.write(pieces));
}

async function syncAndClose(file: OpenedFile, name: string): Promise<void> {
  await awaiting(`write ${name}`, file.sync()).catch((error) => {
    // Some file systems have no way to sync. Any other failure means that data may be lost.
    if (!["EINVAL", "ENOTSUP"].includes(errorCode(error)!)) throw error;
  });
  attempt(`write ${name}`, () => file.close());
}

/** Makes the names in a folder durable, where the system lets it be opened and synced. */
export async function syncFolder(folder: string): Promise<void> {
  try {
    const file = fileSystem().open(folder || ".", "read");
    await file.sync().finally(file.close);
  } catch {
    // The files are complete and have their names, so there is no failure to report.
  }
}

/** Gives the finished file its name. Unlike a rename, a link cannot replace a file made meanwhile. */
function publish(temporary: string, target: string, { overwrite }: OutputOptions): void {
  if (!overwrite) {
    try {
      return fileSystem().link(temporary, target);
    } catch {
      // Either the name is taken, or this file system has no hard links.
      if (findFile(target, "lstat")) throw alreadyExists(target);
    }
  }
  attempt(`write ${target}`, () => fileSystem().rename(temporary, target));
  temporaries.delete(temporary);
}

async function writeDevice<T>(
  path: string,
  { kind }: FileInfo,
  { device, signal }: OutputOptions,
  work: (write: Write) => Promise<T>,
): Promise<T> {
  const opening = awaiting(`write ${path}`, fileSystem().connect(path, "write"));
  try {
    const file = await abortable(opening, signal);
    const write: Write = (pieces) => abortable(writerTo(file, path)(pieces), signal);
    const result = await work(device?.(file, write) ?? write);
    if (kind === "disk") await syncAndClose(file, path);
    return result;
  } finally {
    await abortable(opening.then((file) => file.close()), signal).catch(() => {});
  }
}

/**
 * Lets `work` write a file, which appears under its name only once `work` has succeeded. A FIFO or
 * a device is written in place.
 */
export async function writeWhole<T>(
  path: string,
  options: OutputOptions,
  work: (write: Write) => Promise<T>,
): Promise<T> {
  const { signal } = options;
  signal?.throwIfAborted();
  const existing = checkTarget(path, options);
  if (existing && existing.kind !== "file") return await writeDevice(path, existing, options, work);

  const target = options.overwrite ? followLinks(path) : path;
  const temporary = `${folderOf(target)}.sealkit-${randomBytes(8).join("")}.tmp`;
  const mode = options.secret ? 0o600 : (existing?.mode ?? 0o666) & 0o666;
  const file = attempt(`write ${path}`, () => fileSystem().create(temporary, mode));
  temporaries.add(temporary);
  // At once, so that a signal handler can abort and then exit.
  const remove = (): void => removeTemporary(temporary);
  signal?.addEventListener("abort", remove);
  let result: T;
  try {
    result = await work(writerTo(file, path));
    await syncAndClose(file, path);
    signal?.throwIfAborted();
    await options.approve?.(temporary);
    signal?.throwIfAborted();
    publish(temporary, target, options);
  } finally {
    signal?.removeEventListener("abort", remove);
    try {
      file.close();
    } finally {
      remove();
    }
  }
  if (options.syncFolder !== false) await syncFolder(folderOf(target));
  return result;
}
