// Opening what a command reads: a path, standard input, or an object in a bucket.
import { attempt, errorCode } from "../../file/failures.ts";
import { Input } from "../../file/input.ts";
import { fileOrigin, type Origin, pathOrigin, sourceOrigin } from "../../file/origins.ts";
import { isBucket } from "../../file/paths.ts";
import { fileSource, openFileSource } from "../../file/source.ts";
import { type Bytes, joinBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { TransferOptions } from "../../s3/store/options.ts";
import type { ByteSource } from "../../stream/engine/byte_source.ts";
import { CommandError, explain, UsageError } from "../errors.ts";
import { host } from "../terminal/host.ts";
import { awaitSignals } from "../terminal/signals.ts";
import type { Data } from "./data.ts";

/** Everything that this run has opened to read, keys included. No output may replace one. */
export const openedInputs: { origin: Origin }[] = [];

/** Whether `path` stands for standard input. */
export function isStdin(path: string | undefined): path is undefined | "-" | "/dev/stdin" {
  return path === undefined || path === "-" || path === "/dev/stdin";
}

/** A shell may hand over standard input with part of a file consumed. */
function standardInput(): Origin {
  const name = "standard input";
  const regular = attempt(`read ${name}`, () => host.stdin.stat()).kind === "file";
  const offset = regular ? /^pos:\s*(\d+)/.exec(host.aboutSelf("fdinfo/0"))?.[1] : undefined;
  return { ...fileOrigin(host.stdin, name, offset ? +offset : undefined), close() {} };
}

function noted(origin: Origin): Origin {
  openedInputs.push({ origin });
  return origin;
}

/**
 * Ctrl-C also ends the program that feeds a pipe, and that looks like the end of the input. So the
 * end of a pipe is reported only once such a signal has had time to arrive.
 */
function patientAtEnd(origin: Origin): Origin {
  if (origin.file?.info.kind !== "stream") return origin;
  async function read(buffer: Uint8Array): Promise<number> {
    const count = await origin.read(buffer);
    if (count === 0) await awaitSignals();
    return count;
  }
  return { ...origin, read };
}

/** Opens a file, or standard input if `path` is missing or `-`. */
export async function openOrigin(path: string | undefined): Promise<Origin> {
  return noted(isStdin(path) ? standardInput() : await pathOrigin(path));
}

/** Opens a command's IN. */
export async function openInput(
  path: string | undefined,
  transfer?: TransferOptions,
): Promise<Data> {
  if (path !== undefined && isBucket(path)) {
    const object = await (await import("./bucket.ts")).objectAt(path);
    const source = await object.byteSource(transfer);
    const origin = noted(await sourceOrigin(source, object.url));
    return { input: new Input(origin), source: () => source };
  }
  const origin = await openOrigin(path).catch((error) => {
    if (errorCode(error) !== "EISDIR") throw error;
    throw new CommandError(3, explain(error).message, [
      "--recursive takes each file in it, and leaves their names and sizes visible.",
      "For one archive, use tar: tar c FOLDER | sealkit seal KEYS -o FILE",
    ]);
  });
  const { name, size, file } = origin;
  function source(flag: string): ByteSource {
    if (size === undefined) {
      throw new UsageError(`${flag} cannot seek in ${name}`, ["Name a regular file."]);
    }
    return isStdin(path)
      ? fileSource(host.stdin, name, file!.info.size - size)
      : openFileSource(path);
  }
  return { input: new Input(patientAtEnd(origin)), source };
}

/**
 * Reads all of a file, or of standard input if `path` is missing or `-`. More than `limit` bytes
 * is `LIMIT_EXCEEDED`. `what` names the contents in that error, as in "a key file".
 */
export async function readSmallFile(
  path: string | undefined,
  limit: number,
  what: string,
): Promise<Bytes> {
  const input = await openOrigin(path);
  const buffer = new Uint8Array(65536);
  const pieces: Uint8Array[] = [];
  try {
    for (let total = 0, count; (count = await input.read(buffer)) > 0;) {
      if ((total += count) > limit) {
        throw new SealkitError(
          "LIMIT_EXCEEDED",
          `${input.name} is too large for ${what}: the limit is ${limit} bytes`,
        );
      }
      pieces.push(buffer.slice(0, count));
    }
    return joinBytes(pieces);
  } finally {
    for (const secret of [buffer, ...pieces]) secret.fill(0);
    input.close();
  }
}
