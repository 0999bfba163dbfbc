import { build } from "esbuild";
import { join } from "node:path";
import { readJson } from "../../../scripts/entry_points.mjs";
import { root } from "../../../scripts/tools.mjs";

const sourceOf = (built) => join(root, built.replace(/^\.\/dist\/(.*)\.js$/, "$1.ts"));
const REPLACEMENTS = new Map(
  Object.entries(readJson("package.json").browser).map((pair) => pair.map(sourceOf)),
);

/** package.json's `browser` field names built files. This makes the same swaps in the sources. */
const browserField = {
  name: "browser field",
  setup: (build) =>
    build.onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir }) => {
      const replacement = REPLACEMENTS.get(join(resolveDir, path));
      return replacement ? { path: replacement } : null;
    }),
};

/** Bundles `source`, whose imports start at the project's root, as for a browser or a worker. */
export async function bundle(source, options = {}) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    stdin: { contents: source, resolveDir: root, loader: "ts" },
    bundle: true,
    write: false,
    format: "esm",
    platform: "browser",
    target: "es2022",
    logLevel: "silent",
    plugins: [browserField],
    ...options,
  });
  return outputFiles[0].text;
}

/** Like {@link bundle}, for test code: the adapters take the place of Node's test modules. */
export function bundleTests(source) {
  return bundle(source, {
    // package.json says that no file has side effects, which would drop a test file.
    ignoreAnnotations: true,
    alias: {
      "node:test": "./tests/interop/hosts/node_test.ts",
      "node:assert/strict": "./tests/interop/hosts/node_assert.ts",
    },
  });
}
