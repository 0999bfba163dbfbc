import { build } from "esbuild";
import { join } from "node:path";
import { ENTRY_POINTS } from "../../../scripts/entry_points.mjs";
import { root } from "../../../scripts/tools.mjs";

// The package's own name stands for the sources, not for dist/.
const fromSources = {
  name: "from-sources",
  setup(build) {
    build.onResolve({ filter: /^sealkit(\/|$)/ }, ({ path, kind, resolveDir }) => {
      const entry = ENTRY_POINTS.find(({ name }) => name === path);
      if (!entry || !join(resolveDir, "/").startsWith(root)) return undefined;
      return build.resolve(entry.file, { kind, resolveDir: root });
    });
  },
};

function buildForBrowser(source, options) {
  return build({
    absWorkingDir: root,
    stdin: { contents: source, resolveDir: root, loader: "ts" },
    bundle: true,
    write: false,
    format: "esm",
    platform: "browser",
    target: "es2022",
    logLevel: "silent",
    plugins: [fromSources],
    ...options,
  });
}

/** Bundles `source`, whose imports start at the project's root, as for a browser or a worker. */
export async function bundle(source, options = {}) {
  return (await buildForBrowser(source, options)).outputFiles[0].text;
}

/** esbuild's result for `source`, minified and with code splitting. It starts at out/stdin.js. */
export function bundleInPieces(source) {
  const options = { splitting: true, minify: true, legalComments: "none" };
  return buildForBrowser(source, { ...options, outdir: "out", metafile: true });
}

/** Like {@link bundle}, for test code: the adapters take the place of Node's test modules. */
export function bundleTests(source, options = {}) {
  return bundle(source, {
    // package.json says that no file has side effects, which would drop a test file.
    ignoreAnnotations: true,
    alias: {
      "node:test": "./tests/interop/hosts/node_test.ts",
      "node:assert/strict": "./tests/interop/hosts/node_assert.ts",
    },
    ...options,
  });
}
