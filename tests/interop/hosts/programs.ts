import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";

const OTHER_NAMES = { chromium: ["chromium-browser", "google-chrome"] };

/** The path of a program: from the environment variable of its name in capitals, or from PATH. */
export function findProgram(name) {
  const setting = name.toUpperCase();
  // Debian keeps servers in /usr/sbin, which only root has on PATH.
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  const paths = [name, ...OTHER_NAMES[name] ?? []]
    .flatMap((file) => folders.map((folder) => join(folder, file)));
  const found = process.env[setting] ?? paths.find((path) => existsSync(path));
  if (found) return found;
  throw new Error(`${name} is not on PATH; install it, or set ${setting} to its path`);
}
