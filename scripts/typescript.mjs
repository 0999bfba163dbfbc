// Lets Node 20 run the TypeScript sources: node --import ./scripts/typescript.mjs FILE.ts
// It strips types and nothing else, so that benchmarks measure the code as it is published.
import { readFile } from "node:fs/promises";
import { register } from "node:module";
import { isMainThread } from "node:worker_threads";

if (isMainThread) register(import.meta.url);

/** Within the checkout, the package's own name stands for the sources, as it does on Bun. */
export function resolve(name, context, next) {
  if (!/^sealkit(\/|$)/.test(name)) return next(name, context);
  return next(name, { ...context, conditions: ["bun", ...context.conditions] });
}

export async function load(url, context, next) {
  if (context.importAttributes?.type === "bytes") {
    const source = `import { readFileSync } from "node:fs";
      export default new Uint8Array(readFileSync(new URL(${JSON.stringify(url)})));`;
    return { format: "module", source, shortCircuit: true };
  }
  if (!url.startsWith("file:") || !url.endsWith(".ts")) return next(url, context);
  const { transform } = await import("esbuild");
  const { code } = await transform(await readFile(new URL(url), "utf8"), {
    loader: "ts",
    target: "node20.19",
    sourcefile: url,
    sourcemap: "inline",
  });
  return { format: "module", source: code, shortCircuit: true };
}
