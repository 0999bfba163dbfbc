import { gzipSync } from "node:zlib";
import { bundle } from "./bundle.ts";

/** What a page that only seals and opens with a secret key imports. */
export const MAIN_JOB = 'export { SealStream, OpenStream, generateSecretKey } from "./mod.ts";';

/** The minified browser bundle of `source`, dependencies included, and its gzipped size. */
export async function measure(source) {
  const code = await bundle(source, { minify: true, legalComments: "none" });
  return { code, gzipped: gzipSync(code, { level: 9 }).length };
}
