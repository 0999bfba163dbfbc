// node scripts/bundle_cli.mjs FOLDER
// Bundles the command into FOLDER/main.js. Loading modules one by one would be most of its start-up
// time. What only some jobs need, such as public keys and Argon2, stays in files of its own.
import { build } from "esbuild";
import { chmodSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { root } from "./tools.mjs";

/** What sealing and opening with a secret key need. */
const CORE = ["seal", "open", "format_sealkit"].map((name) =>
  join(root, "cli", `${name}.ts`)
);

// esbuild makes a file for each set of on-demand modules that share code, which would cut the core
// into twenty. Here each of those modules imports the whole core, so that it stays in one piece.
const oneCore = {
  name: "one-core",
  setup(build) {
    build.onResolve(
      { filter: /\.ts$/ },
      ({ kind, namespace, path, resolveDir }) => {
        if (namespace === "on-demand") return { path, sideEffects: true };
        if (kind !== "dynamic-import") return undefined;
        const file = resolve(resolveDir, path);
        return {
          path: file.slice(root.length),
          namespace: "on-demand",
          pluginData: file,
        };
      },
    );
    build.onLoad(
      { filter: /./, namespace: "on-demand" },
      ({ pluginData: file }) => ({
        contents:
          CORE.map((path) => `import ${JSON.stringify(path)};`).join("") +
          `export * from ${JSON.stringify(file)};`,
      }),
    );
  },
};

const folder = resolve(process.argv[2]);
await build({
  absWorkingDir: root,
  entryPoints: ["cli/main.ts"],
  outdir: folder,
  bundle: true,
  splitting: true,
  minifyWhitespace: true,
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "error",
  plugins: [oneCore],
});
writeFileSync(join(folder, "package.json"), '{ "type": "module" }\n');
chmodSync(join(folder, "main.js"), 0o755);
