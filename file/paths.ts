// Names of files.
import { typeName } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { builtinModule } from "../internal/runtime.ts";
import { fileSystem } from "./system/mod.ts";

/** A path, or a `file:` URL as an object or as text. */
export type FilePath = string | URL;

export function isFilePath(value: unknown): value is FilePath {
  return typeof value === "string" || Object.prototype.toString.call(value) === "[object URL]";
}

/** Checks a caller's path or file URL, and returns the path. `name` is the argument's. */
export function checkPath(value: unknown, name: string): string {
  const refuse = (reason: string): never => {
    throw new SealkitError("INVALID_ARGUMENT", `${name} ${reason}`);
  };
  if (!isFilePath(value)) return refuse(`must be a path or a file URL, not ${typeName(value)}`);
  let path = String(value);
  if (/^file:\/\//i.test(path)) {
    try {
      path = (builtinModule("node:url") as typeof import("node:url")).fileURLToPath(path);
    } catch (error) {
      refuse(`is not the URL of a file here: ${(error as Error).message}`);
    }
  } else if (typeof value !== "string" || /^(https?|s3):\/\//i.test(path)) {
    // Only the scheme is quoted: the rest may be a signed URL.
    refuse(`must be a path or a file URL, not a URL that starts with ${path.split(":")[0]}:`);
  }
  if (path === "") refuse("is empty");
  if (path.includes("\0")) refuse("has a NUL character, which no path can have");
  return path;
}

/** The part of `path` before its last name, with the separator; empty if there is none. */
export function folderOf(path: string): string {
  const backslash = fileSystem().windows ? path.lastIndexOf("\\") : -1;
  return path.slice(0, Math.max(path.lastIndexOf("/"), backslash) + 1);
}

export function isAbsolute(path: string): boolean {
  return fileSystem().windows ? /^([a-z]:)?[\\/]/i.test(path) : path.startsWith("/");
}

/** Whether `place` names an object or a prefix in a bucket. */
export function isBucket(place: FilePath): boolean {
  return /^s3:\/\//i.test(String(place));
}
