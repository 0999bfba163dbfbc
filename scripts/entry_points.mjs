// The library's entry points. deno.json lists them, and package.json mirrors it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./tools.mjs";

export const readJson = (name) => JSON.parse(readFileSync(join(root, name), "utf8"));

/** `{ name, file }` for each: the name that npm users import, and the source file. */
export const ENTRY_POINTS = Object.entries(readJson("deno.json").exports)
  .filter(([subpath]) => subpath !== "./cli")
  .map(([subpath, file]) => ({ name: `sealkit${subpath.slice(1)}`, file }));

/** Those that need no file system, and so run in a page or a Worker. */
export const PORTABLE_ENTRY_POINTS = ENTRY_POINTS.filter(({ name }) =>
  !/\/(file|queue)$/.test(name)
);
