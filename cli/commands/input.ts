// Opening what a command reads.
import { type Bytes, joinBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { attempt, IoError, ioError } from "../errors.ts";
import { type FileInfo, host, type HostFile } from "../terminal/host.ts";

export interface Input {
  /** The path, or "standard input". */
  readonly name: string;
  readonly file: HostFile;
  /** What the file was when this was first called. */
  info(): FileInfo;
  /** Reads at the current position. Resolves to the number of bytes, which is 0 at the end. */
  read(buffer: Uint8Array): Promise<number>;
}

/** Everything that this run has opened to read, keys included. No output may replace one. */
export const openedInputs: Input[] = [];

/** Whether `path` stands for standard input. */
export function isStdin(path: string | undefined): path is undefined | "-" | "/dev/stdin" {
  return path === undefined || path === "-" || path === "/dev/stdin";
}

/** Opens a file, or standard input if `path` is missing or `-`. */
export function openInput(path: string | undefined): Input {
  const name = isStdin(path) ? "standard input" : path;
  const action = `read ${name}`;
  const file = isStdin(path) ? host.stdin : attempt(action, () => host.open(path, "read"));
  let info: FileInfo | undefined;
  const input: Input = {
    name,
    file,
    info: () => info ??= attempt(action, () => file.stat()),
    read: (buffer) => file.read(buffer).catch((error) => Promise.reject(ioError(action, error))),
  };
  if (!isStdin(path) && input.info().kind === "directory") {
    throw new IoError(`cannot ${action}: it is a directory`, "EISDIR");
  }
  openedInputs.push(input);
  return input;
}

/**
 * The bytes that a regular file has from where it will be read, if that can be known. Call it
 * before the first read. A shell may hand over standard input with part of it consumed.
 */
export function remainingSize(input: Input): number | undefined {
  if (input.info().kind !== "file") return undefined;
  const offset = input.file === host.stdin
    ? /^pos:\s*(\d+)/.exec(host.aboutSelf("fdinfo/0"))?.[1]
    : 0;
  if (offset === undefined) return undefined;
  return Math.max(
    0,
    attempt(`read ${input.name}`, () => input.file.stat()).size -
      Number(offset),
  );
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
  const input = openInput(path);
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
    if (!isStdin(path)) input.file.close();
  }
}
