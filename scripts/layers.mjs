// The rule that imports run one way. It reads the text, so types and import() count like the rest.
import { posix } from "node:path";

/** The source folders, lowest first. Each may import those of earlier rows, but not its row's. */
const LAYERS = [
  ["internal"],
  ["aead", "kdf"],
  ["pkey"],
  ["stream/engine", "mls"],
  ["stream/slots", "stream/sources"],
  ["stream/sealed", "stream/age"],
  ["stream"],
  ["keyring", "s3"],
  ["file", "mod.ts"],
  ["queue"],
  ["cli"],
];
/** What runs in a page, and so may not import what follows. */
const NOT_IN_ROOT = ["s3"];

const COMMENT = /^\s*(\/\/|\/?\*).*/gm;
const IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.[^"']*|sealkit(?:\/[^"']*)?)["']/g;

/** The innermost folder of {@link LAYERS} that holds `file`, and its row. */
function layerOf(file) {
  const [folder] = LAYERS.flat().filter((it) => `${file}/`.startsWith(`${it}/`))
    .sort((a, b) => b.length - a.length);
  return { folder, row: LAYERS.findIndex((row) => row.includes(folder)) };
}

function importsOf(file, text) {
  const paths = [...text.replace(COMMENT, "").matchAll(IMPORT)].map(([, path]) => path);
  const resolve = (path) => path.startsWith(".") ? posix.join(posix.dirname(file), path) : path;
  return [...new Set(paths.map(resolve))];
}

function mayImport(file, target) {
  const [from, to] = [layerOf(file), layerOf(target)];
  if (!to.folder || (from.folder === "mod.ts" && NOT_IN_ROOT.includes(to.folder))) return false;
  return to.folder === from.folder || to.row < from.row;
}

function circles(graph) {
  const [found, finished] = [[], new Set()];
  function visit(file, trail) {
    if (trail.includes(file)) found.push([...trail.slice(trail.indexOf(file)), file]);
    else if (!finished.has(file)) {
      for (const target of graph.get(file) ?? []) visit(target, [...trail, file]);
      finished.add(file);
    }
  }
  for (const file of graph.keys()) visit(file, []);
  return found;
}

/** A line for each fault in `sources`, which are pairs of a path from the root and its text. */
export function importFaults(sources) {
  const graph = new Map(sources.map(([file, text]) => [file, importsOf(file, text)]));
  const against = [...graph].flatMap(([file, targets]) =>
    layerOf(file).folder
      ? targets.filter((it) => !mayImport(file, it)).map((it) => `${file} may not import ${it}`)
      : [`${file} is in no layer`]
  );
  return [...against, ...circles(graph).map((files) => `circle: ${files.join(" -> ")}`)];
}
