// Where a command writes: a path, an open descriptor, or an object in a bucket.
import { attempt, errorCode } from "../../file/failures.ts";
import { checkTarget, refuseInputs, writerTo, writeWhole } from "../../file/output.ts";
import { folderOf, isBucket } from "../../file/paths.ts";
import type { OpenedFile } from "../../file/system/types.ts";
import { utf8 } from "../../internal/bytes.ts";
import type { TransferOptions } from "../../s3/store/options.ts";
import type { Write } from "../../stream/engine/pump.ts";
import { UsageError } from "../errors.ts";
import { host } from "../terminal/host.ts";
import { plainText } from "../terminal/plain_text.ts";
import { withSignals } from "../terminal/signals.ts";
import { openedInputs } from "./input.ts";

export interface OutputOptions extends TransferOptions {
  /** Whether an existing file may be replaced. Left out by a command that has no `-f`. */
  force?: boolean;
  /** Creates the file with mode 0600. */
  secret?: boolean;
  /** Refuses a terminal. */
  binary?: boolean;
  /** Gives a terminal only plain text, unless the output is named `-`. */
  text?: boolean;
  /** About how long the output will be. */
  size?: number;
  /** The flag that names the output; `-o` by default. */
  flag?: string;
}

/** Writes the output. `signal` says that it is no longer wanted. */
type Work = (write: Write, signal?: AbortSignal) => Promise<unknown>;

/** Whether `path` stands for standard output. */
export function isStdout(path: string | undefined): path is undefined | "-" | "/dev/stdout" {
  return path === undefined || path === "-" || path === "/dev/stdout";
}

const descriptors = new Map<string, OpenedFile>();

/** The descriptor that `path` names, which the shell has opened already. */
function descriptorOf(path: string | undefined): { file: OpenedFile; name: string } | undefined {
  if (isStdout(path)) return { file: host.stdout, name: "standard output" };
  const fd = path === "/dev/stderr" ? "2" : /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (fd === undefined) return undefined;
  if (fd === "1") return descriptorOf("-");
  if (!descriptors.has(fd)) {
    descriptors.set(
      fd,
      attempt(`write ${path}`, () => host.inherited(+fd)),
    );
  }
  return { file: descriptors.get(fd)!, name: path };
}

function refuseTerminal(file: OpenedFile, { binary, flag = "-o" }: OutputOptions): void {
  if (!binary || !file.isTerminal()) return;
  throw new UsageError("binary output is not written to a terminal", [
    `Name a file for it with ${flag} FILE, or pipe it to another command.`,
  ]);
}

async function checkPath(path: string, options: OutputOptions): Promise<void> {
  if (path === "") throw new UsageError("the output's name is empty");
  // Runtimes put U+FFFD for every byte that is not UTF-8, so two such names would be one file.
  if (path.includes("\ufffd", isBucket(path) ? 0 : folderOf(path).length)) {
    throw new UsageError(`the name ${path} is not UTF-8 text`, [
      "Choose another name, or let the shell write the file, with >.",
    ]);
  }
  if (!isBucket(path)) {
    return void checkTarget(path, { overwrite: options.force, inputs: openedInputs });
  }
  const { url } = await (await import("./bucket.ts")).objectAt(path);
  if (openedInputs.every(({ origin }) => origin.name !== url)) return;
  throw new UsageError(`${url} is the input too`, ["Write to another name."]);
}

/**
 * Refuses an output that must not be written. {@linkcode withOutput} does this too; call it earlier
 * to fail before a prompt or slow work.
 */
export async function checkOutput(path: string | undefined, options: OutputOptions): Promise<void> {
  const descriptor = descriptorOf(path);
  if (descriptor) {
    const { file, name } = descriptor;
    attempt(`write ${name}`, () => refuseTerminal(file, options));
    if (openedInputs.length === 0) return;
    return refuseInputs(name, attempt(`write ${name}`, () => file.stat()), {
      inputs: openedInputs,
    });
  }
  await checkPath(path!, options).catch((error) => {
    if (errorCode(error) !== "ALREADY_EXISTS" || options.force !== undefined) throw error;
    throw new UsageError(`${path} already exists`, ["Remove it, or choose another name."]);
  });
}

/** Lets `work` write to `path`, or to standard output. A file or object appears only on success. */
export async function withOutput(
  path: string | undefined,
  options: OutputOptions,
  work: Work,
): Promise<void> {
  await checkOutput(path, options);
  let end = (): void => {};
  function device(file: OpenedFile, write: Write): Write {
    refuseTerminal(file, options);
    if (!options.text || path === "-" || !file.isTerminal()) return write;
    const filter = plainText(write);
    end = filter.end;
    return filter.write;
  }
  const descriptor = descriptorOf(path);
  const { force: overwrite, secret, size, concurrency, partSize } = options;
  if (descriptor) {
    await work(device(descriptor.file, writerTo(descriptor.file, descriptor.name)));
  } else if (isBucket(path!)) {
    const { writeObjectAt } = await import("./bucket.ts");
    await writeObjectAt(path!, { overwrite, size, concurrency, partSize }, work);
  } else {
    const target = { overwrite, secret, device, inputs: openedInputs };
    await withSignals((signal) => writeWhole(path!, { ...target, signal }, work));
  }
  end();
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
