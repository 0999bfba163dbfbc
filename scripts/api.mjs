// npm run api [-- --update]
// Compares the public API with api.txt, or rewrites that file. The listing has the names of each
// entry point, then the declaration of everything that those names reach.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { ENTRY_POINTS } from "./entry_points.mjs";
import { install, must, root, run } from "./tools.mjs";

const LINK = /^(import|export) (?:type )?(?:\*|\{(.*)\})(?: from "(.*)")?;/;
const DECLARATION = /^(export )?(?:declare )?(?:abstract )?[a-z]+ (\w+)/;
const REFERENCE = /import\("(\.[^"]*)"\)\.(\w+)|"[^"]*"|typeof (\w+)|\b([A-Z]\w*)\b(?!\??:)/g;
// The KDFs' option types are computed from tables, of which these columns shape no type.
const PRIVATE = /\n *readonly (description: "|resolve: typeof ).*/g;

const byName = (a, b) => a.name < b.name ? -1 : 1;
const modules = new Map();

/** Reads the compiler's declarations for `file`. It starts each statement in the first column. */
function load(file) {
  if (modules.has(file)) return modules.get(file);
  const module = { file, scope: new Map(), exports: new Map(), stars: [] };
  modules.set(file, module);
  const text = readFileSync(file.replace(/\.[jt]s$/, ".d.ts"), "utf8").replace(PRIVATE, "");
  for (const statement of text.trim().split(/\n(?=[a-z])/)) {
    const [isLink, keyword, names, from] = LINK.exec(statement) ?? [];
    if (!isLink) {
      const [, exported, name] = DECLARATION.exec(statement);
      const declaration = module.scope.get(name)?.() ?? { name, module, overloads: [] };
      declaration.overloads.push(statement.replace(/^(export )?(declare )?/, ""));
      module.scope.set(name, () => declaration);
      if (exported) module.exports.set(name, () => declaration);
    } else if (names === undefined) {
      module.stars.push(from);
    } else {
      for (const item of names.split(",").map((it) => it.trim()).filter(Boolean)) {
        const [name, alias = name] = item.replace(/^type /, "").split(" as ");
        const find = () => from ? imported(module, from, name) : module.scope.get(name)();
        module[keyword === "import" ? "scope" : "exports"].set(alias, find);
      }
    }
  }
  return module;
}

const sibling = (module, path) => load(join(dirname(module.file), path));

function exportsOf(module) {
  const inherited = module.stars.flatMap((path) => [...exportsOf(sibling(module, path))]);
  return new Map([...inherited, ...module.exports]);
}

function imported(module, path, name) {
  return path.startsWith(".") ? exportsOf(sibling(module, path)).get(name)() : undefined;
}

function listing(folder) {
  const reached = new Set();
  const entries = ENTRY_POINTS.map(({ name, file }) => {
    const exported = exportsOf(load(join(folder, file)));
    for (const find of exported.values()) reached.add(find());
    return [name, ...[...exported.keys()].sort()].join("\n    ");
  });
  const titles = new Map([...reached].sort(byName).map((it) => [it, it.name]));
  for (const [{ module, overloads }, title] of titles) {
    for (const [, path, member, value, type] of overloads.join("\n").matchAll(REFERENCE)) {
      const found = path ? imported(module, path, member) : module.scope.get(value ?? type)?.();
      // What is not exported is listed under the first export that needs it.
      if (found && !titles.has(found)) titles.set(found, `${title} > ${found.name}`);
    }
  }
  const declarations = [...titles].map(([{ overloads }, title]) =>
    [title, ...overloads].join("\n").replaceAll("\n", "\n    ")
  ).sort();
  const heading =
    "# The public API. `npm run api` compares it; `npm run api -- --update` writes it.";
  return [heading, "## Entry points", ...entries, "## Declarations", ...declarations].join("\n\n") +
    "\n";
}

install();
const folder = mkdtempSync(join(tmpdir(), "sealkit-api-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const flags = ["--emitDeclarationOnly", "--removeComments", "--outDir", folder];
must("tsc", ["-p", "tsconfig.build.json", ...flags]);
const [current, recorded] = [listing(folder), join(root, "api.txt")];
if (process.argv.includes("--update")) {
  writeFileSync(recorded, current);
} else if (!existsSync(recorded) || readFileSync(recorded, "utf8") !== current) {
  writeFileSync(join(folder, "api.txt"), current);
  run("git", ["--no-pager", "diff", "--no-index", recorded, join(folder, "api.txt")]);
  console.error("The API differs from api.txt. If that is meant: npm run api -- --update");
  process.exitCode = 1;
}
