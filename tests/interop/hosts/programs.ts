import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";

/** The program named by the environment variable `setting`, or the first of `names` on PATH. */
export function findProgram(setting, names) {
  // Debian keeps servers in /usr/sbin, which only root has on PATH.
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  const found = process.env[setting] ??
    names.flatMap((name) => folders.map((folder) => join(folder, name))).find((p) => existsSync(p));
  if (found) return found;
  throw new Error(`${names[0]} is not on PATH; install it, or set ${setting} to its path`);
}
