// node scripts/bundle_cli.mjs FOLDER
// Bundles the command into FOLDER/main.js. Loading modules one by one would be most of its start-up
// time. What only some jobs need, such as public keys and Argon2, stays in files of its own.
import { build } from "esbuild";
import { chmodSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { root } from "./tools.mjs";

/** What sealing and opening with a secret key need. */
const CORE = ["seal", "open"].map((name) => join(root, "cli", "commands", `${name}.ts`));
const SETTINGS = {
  absWorkingDir: root,
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  external: ["bullmq", "ioredis"],
  logLevel: "error",
};

/** The files that the core imports statically. */
async function coreFiles() {
  const setup = (build) =>
    build.onResolve(
      { filter: /./ },
      ({ kind }) => kind === "dynamic-import" ? { external: true } : undefined,
    );
  const { metafile } = await build({
    ...SETTINGS,
    entryPoints: CORE,
    outdir: ".",
    write: false,
    metafile: true,
    plugins: [{ name: "static", setup }],
  });
  return new Set(Object.keys(metafile.inputs).map((path) => join(root, path)));
}

// esbuild makes a file for each set of on-demand modules that share code, which would cut the core
// into twenty. Here each of those modules imports the whole core, so that it stays in one piece.
const oneCore = {
  name: "one-core",
  setup(build) {
    build.onResolve({ filter: /\.ts$/ }, ({ kind, namespace, path, resolveDir }) => {
      if (namespace === "on-demand") return { path, sideEffects: true };
      if (kind !== "dynamic-import") return undefined;
      const file = resolve(resolveDir, path);
      return { path: file.slice(root.length), namespace: "on-demand", pluginData: file };
    });
    build.onLoad({ filter: /./, namespace: "on-demand" }, ({ pluginData: file }) => ({
      contents: CORE.map((path) => `import ${JSON.stringify(path)};`).join("") +
        `export * from ${JSON.stringify(file)};`,
    }));
  },
};

// A module is never split across files, so a shared copy of noble's would bring SHA-512 and every
// ChaCha variant into the core. The core gets a copy of its own, cut down to what it calls.
const ownNoble = (core) => ({
  name: "own-noble",
  setup(build) {
    const COPY = "?core";
    build.onResolve(
      { filter: /^@noble\/|\.js$/ },
      async ({ path, importer, kind, resolveDir, pluginData }) => {
        if (
          pluginData || !(core.has(importer) && importer.endsWith(".ts") || importer.endsWith(COPY))
        ) return undefined;
        const found = await build.resolve(path, { kind, resolveDir, pluginData: true });
        return { path: found.path, suffix: COPY, sideEffects: false };
      },
    );
  },
});

// bcrypt-pbkdf's tweetnacl calls `require("crypto")`, which an ES module on Node cannot. It is only
// for random numbers, which bcrypt does not use.
const noRequire = {
  name: "no-require",
  setup(build) {
    build.onResolve(
      { filter: /^crypto$/ },
      ({ path, importer }) =>
        importer.includes("tweetnacl") ? { path, namespace: "empty" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  },
};

const folder = resolve(process.argv[2]);
await build({
  ...SETTINGS,
  entryPoints: ["cli/main.ts"],
  outdir: folder,
  splitting: true,
  minify: true,
  plugins: [oneCore, noRequire, ownNoble(await coreFiles())],
});
writeFileSync(join(folder, "package.json"), '{ "type": "module" }\n');
chmodSync(join(folder, "main.js"), 0o755);
