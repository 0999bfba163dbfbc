// node scripts/bundle_cli.mjs FOLDER
// Bundles the command into FOLDER/main.js. Loading modules one by one is most of its start-up time,
// so each part that loads on demand becomes one file.
import { build } from "esbuild";
import { chmodSync, existsSync, writeFileSync } from "node:fs";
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
  plugins: [{
    name: "absent",
    setup: (build) =>
      build.onResolve(
        { filter: /^\..*\.ts$/ },
        ({ kind, path, resolveDir }) =>
          kind === "dynamic-import" && !existsSync(join(resolveDir, path))
            ? { external: true }
            : null,
      ),
  }],
});
writeFileSync(join(folder, "package.json"), '{ "type": "module" }\n');
chmodSync(join(folder, "main.js"), 0o755);
