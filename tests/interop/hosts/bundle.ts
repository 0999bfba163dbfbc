import { build } from "esbuild";
import { root } from "../../../scripts/tools.mjs";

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
