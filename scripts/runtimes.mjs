// npm run runtimes
// Runs every algorithm on each runtime and bundles each entry point, then rewrites the tables of
// docs/runtimes.md. It needs Chromium.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PORTABLE_ENTRY_POINTS } from "./entry_points.mjs";
import { env, install, NODE_TYPESCRIPT, root } from "./tools.mjs";

install("tests/interop");
const { callInChromium, callInWorkerd } = await import("../tests/interop/hosts/evaluate.ts");
const { MAIN_JOB, measure } = await import("../tests/interop/hosts/sizes.ts");
const { findProgram } = await import("../tests/interop/hosts/programs.ts");

const SURVEY = "tests/interop/hosts/survey.ts";
const PRINT =
  `import("./${SURVEY}").then((it) => it.survey()).then(JSON.stringify).then(console.log)`;
const output = (command, ...args) =>
  execFileSync(command, args, { cwd: root, env, encoding: "utf8" });
const version = (command) => output(command, "--version").match(/\d+[.-]\d+(-\d+)?/)[0];
const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");

async function providers() {
  const workerd = join(root, "tests/interop/node_modules/.bin/workerd");
  const hosts = {
    [`Deno ${version("deno")}`]: JSON.parse(output("deno", "eval", PRINT)),
    [`Bun ${version("bun")}`]: JSON.parse(output("bun", "-e", PRINT)),
    [`Node ${version("node")}`]: JSON.parse(output("node", ...NODE_TYPESCRIPT, "-e", PRINT)),
    [`workerd ${version(workerd)}`]: await callInWorkerd(SURVEY, "survey"),
    [`Chromium ${version(findProgram("chromium"))}`]: await callInChromium(SURVEY, "survey"),
  };
  const LETTERS = { ffi: "F", node: "N", webcrypto: "W", wasm: "A", noble: "J" };
  const cell = ({ providers, chosen }) =>
    providers.map((it) => it === chosen ? `**${LETTERS[it]}**` : LETTERS[it]).join(" ") || "none";
  const surveys = Object.values(hosts);
  const rows = Object.keys(surveys[0]).map((
    name,
  ) => [name, ...surveys.map((it) => cell(it[name]))]);
  return table(["algorithm", ...Object.keys(hosts)], rows);
}

async function sizes() {
  const sources = [
    ["`SealStream`, `OpenStream` and `generateSecretKey`", MAIN_JOB],
    ...PORTABLE_ENTRY_POINTS.filter(({ name }) => name.split("/").length < 3).map((
      { name, file },
    ) => [`\`${name}\``, `export * from "${file}";`]),
  ];
  const rows = [];
  for (const [label, source] of sources) {
    const { code, gzipped } = await measure(source);
    rows.push([label, ...[code.length, gzipped].map((bytes) => (bytes / 1024).toFixed(1))]);
  }
  return table(["import", "minified, KiB", "gzipped, KiB"], rows);
}

const path = join(root, "docs/runtimes.md");
let page = readFileSync(path, "utf8");
for (const make of [providers, sizes]) {
  const block = new RegExp(`(<!-- ${make.name} -->)[^]*(<!-- /${make.name} -->)`);
  page = page.replace(block, `$1\n\n${await make()}\n\n$2`);
}
writeFileSync(path, page);
console.log("Wrote docs/runtimes.md.");
