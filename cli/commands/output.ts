// Writing a result so that a failure loses nothing: beside the target, synced, then renamed.
import { randomBytes, utf8 } from "../../internal/bytes.ts";
import { attempt, errorCode, IoError, ioError, UsageError } from "../errors.ts";
import { type FileInfo, host, type HostFile } from "../terminal/host.ts";
import { openedInputs } from "./input.ts";
import { awaitSignals, watchSignals } from "../terminal/signals.ts";

export interface OutputOptions {
  /** Whether an existing file may be replaced. Left out by a command that has no `-f`. */
  force?: boolean;
  /** Creates the file with mode 0600. */
  secret?: boolean;
  /** Refuses a terminal. */
  binary?: boolean;
}

/** Writes every byte of the pieces. Calls must not overlap. */
export type Write = (pieces: readonly Uint8Array[]) => Promise<void>;

/** Whether `path` stands for standard output. */
export function isStdout(path: string | undefined): path is undefined | "-" | "/dev/stdout" {
  return path === undefined || path === "-" || path === "/dev/stdout";
}

function find(path: string, stat: (path: string) => FileInfo): FileInfo | undefined {
  try {
    return stat(path);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw ioError(`write ${path}`, error);
  }
}

/** The part of `path` before its last name, with the separator; empty if there is none. */
function folderOf(path: string): string {
  const separator = Math.max(path.lastIndexOf("/"), host.windows ? path.lastIndexOf("\\") : -1);
  return path.slice(0, separator + 1);
}

/** The name that a chain of symbolic links ends in, whether or not a file has that name. */
function followLinks(path: string): string {
  // checkOutput has met any loop already, as ELOOP.
  while (find(path, host.lstat)?.kind === "link") {
    const next = attempt(`write ${path}`, () => host.readLink(path));
    const absolute = host.windows ? /^([a-z]:)?[\\/]/i.test(next) : next.startsWith("/");
    path = absolute ? next : folderOf(path) + next;
  }
  return path;
}

function refuseInputs(name: string, output: FileInfo): void {
  if (output.kind === "stream" || output.id === undefined) return;
  const same = openedInputs.find((input) => input.info().id === output.id);
  if (!same) return;
  throw new UsageError(
    `${name} is the same file as ${same.name}, which this command reads`,
    ["Write to another name."],
  );
}

function refuseTerminal(file: HostFile, { binary }: OutputOptions): void {
  if (!binary || !file.isTerminal()) return;
  throw new UsageError("binary output is not written to a terminal", [
    "Name a file for it, or pipe it to another command.",
  ]);
}

function alreadyExists(path: string, { force }: OutputOptions): UsageError {
  const hint = force === undefined ? "Remove it, or choose another name." : "-f replaces it.";
  return new UsageError(`${path} already exists`, [hint]);
}

/**
 * Refuses an output that must not be written, and returns the file that has its name now.
 * {@linkcode withOutput} does this too; call it earlier to fail before a prompt or slow work.
 */
export function checkOutput(
  path: string | undefined,
  options: OutputOptions,
): FileInfo | undefined {
  if (isStdout(path)) {
    refuseTerminal(host.stdout, options);
    if (openedInputs.length > 0) {
      refuseInputs("standard output", host.stdout.stat());
    }
    return undefined;
  }
  if (path === "") throw new UsageError("the output's name is empty");
  // Runtimes put U+FFFD for every byte that is not UTF-8, so two such names would be one file.
  if (path.includes("\ufffd", folderOf(path).length)) {
    throw new UsageError(`the name ${path} is not UTF-8 text`, [
      "Choose another name, or let the shell write the file, with >.",
    ]);
  }
  const existing = find(path, host.stat);
  if (existing?.kind === "directory") {
    throw new IoError(`cannot write ${path}: it is a directory`, "EISDIR");
  }
  if (existing) refuseInputs(path, existing);
  const taken = existing ? existing.kind !== "stream" : find(path, host.lstat) !== undefined;
  if (taken && !options.force) throw alreadyExists(path, options);
  return existing;
}

function writerTo(file: HostFile, name: string): Write {
  return (pieces) =>
    file.write(pieces).catch((error) => Promise.reject(ioError(`write ${name}`, error)));
}

async function syncAndClose(file: HostFile, name: string): Promise<void> {
  await file.sync().catch((error) => {
    // Some file systems have no way to sync. Any other failure means that data may be lost.
    if (!["EINVAL", "ENOTSUP"].includes(errorCode(error)!)) {
      throw ioError(`write ${name}`, error);
    }
  });
  attempt(`write ${name}`, () => file.close());
}

/** Makes a rename durable, where the system lets a folder be opened and synced. */
async function syncFolder(folder: string): Promise<void> {
  try {
    await syncAndClose(host.open(folder || ".", "read"), folder);
  } catch {
    // The file is complete and has its name, so there is no failure to report.
  }
}

/** Gives the finished file its name. Unlike a rename, a link cannot replace a file made meanwhile. */
function publish(temporary: string, target: string, options: OutputOptions): void {
  if (!options.force) {
    try {
      return host.link(temporary, target);
    } catch {
      // Either the name is taken, or this file system has no hard links.
      if (find(target, host.lstat)) throw alreadyExists(target, options);
    }
  }
  attempt(`write ${target}`, () => host.rename(temporary, target));
}

/**
 * Lets `work` write to a file, or to standard output if `path` is missing or `-`. A regular file
 * appears under its name only once `work` has succeeded. A FIFO or a device is written in place.
 */
export async function withOutput(
  path: string | undefined,
  options: OutputOptions,
  work: (write: Write) => Promise<void>,
): Promise<void> {
  const existing = checkOutput(path, options);
  if (isStdout(path)) {
    return await work(writerTo(host.stdout, "standard output"));
  }
  if (existing && existing.kind !== "file") {
    const device = attempt(`write ${path}`, () => host.open(path, "write"));
    refuseTerminal(device, options);
    await work(writerTo(device, path));
    return existing.kind === "disk" ? await syncAndClose(device, path) : device.close();
  }

  const target = followLinks(path);
  const temporary = `${folderOf(target)}.sealkit-${randomBytes(6).join("")}.tmp`;
  const mode = options.secret ? 0o600 : (existing?.mode ?? 0o666) & 0o666;
  const removeTemporary = (): void => {
    try {
      host.remove(temporary);
    } catch {
      // It was renamed, or never made.
    }
  };
  const stopWatching = watchSignals(removeTemporary);
  try {
    const file = attempt(`write ${path}`, () => host.create(temporary, mode));
    await work(writerTo(file, path));
    // Ctrl-C also ends the program that feeds a pipe, and that looks like the end of the input.
    const piped = openedInputs.some((input) => input.info().kind === "stream");
    await Promise.all([syncAndClose(file, path), piped && awaitSignals()]);
    publish(temporary, target, options);
  } finally {
    removeTemporary();
    stopWatching();
  }
  await syncFolder(folderOf(target));
}

/** {@linkcode withOutput} for a result that is in memory. Text is written as UTF-8. */
export function writeOutput(
  path: string | undefined,
  data: Uint8Array | string,
  options: OutputOptions = {},
): Promise<void> {
  const bytes = typeof data === "string" ? utf8(data) : data;
  return withOutput(path, options, (write) => write([bytes]));
}
