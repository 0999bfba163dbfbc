import * as fs from "node:fs";
import { dirname, join } from "node:path";

/** Makes the files of `contents`, by their relative names, below `root`. */
export function plant(root, contents) {
  for (const [name, data] of Object.entries(contents)) {
    fs.mkdirSync(dirname(join(root, name)), { recursive: true });
    fs.writeFileSync(join(root, name), data);
  }
}

/** The text of each regular file below `root`, by its relative name. */
export function harvest(root, folder = "") {
  const entries = fs.readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const name = folder + entry.name;
    if (entry.isDirectory()) return Object.entries(harvest(root, `${name}/`));
    return entry.isFile() ? [[name, fs.readFileSync(join(root, name), "latin1")]] : [];
  });
  return Object.fromEntries(entries);
}

export const TREE = {
  "a.txt": "first",
  "empty": "",
  "deep/er/b c+%&.txt": "second",
  "deep/é": "3",
};
