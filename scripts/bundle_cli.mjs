// node scripts/bundle_cli.mjs FOLDER
// Bundles the command into FOLDER/main.js. Loading modules one by one would be most of its start-up
// time. What only some jobs need stays in files of its own.
import { build } from "esbuild";
import { chmodSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { root } from "./tools.mjs";

const folder = resolve(process.argv[2]);
await build({
  absWorkingDir: root,
  entryPoints: ["cli/main.ts"],
  outdir: folder,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "error",
});
writeFileSync(join(folder, "package.json"), '{ "type": "module" }\n');
chmodSync(join(folder, "main.js"), 0o755);
