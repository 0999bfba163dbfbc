import assert from "node:assert/strict";
import { test } from "node:test";
import { ENTRY_POINTS, PORTABLE_ENTRY_POINTS, readJson } from "../../scripts/entry_points.mjs";
import * as everything from "../../mod.ts";
import { MAIN_JOB, measure } from "./hosts/sizes.ts";

test("SealStream, OpenStream and generateSecretKey bundle, unsplit, to at most 17 KiB gzipped", async () => {
  for (const source of [MAIN_JOB, MAIN_JOB.replace("mod.ts", "stream/mod.ts")]) {
    const { code, gzipped } = await measure(source);
    assert.ok(gzipped <= 17 * 1024, `${gzipped} bytes: ${source}`);
    assert.doesNotMatch(code, /["'`]node:/);
  }
});

test("a bundle of everything names no node: module", async () => {
  assert.doesNotMatch((await measure('export * from "./mod.ts";')).code, /["'`]node:/);
});

test("an algorithm's own entry point bundles smaller than its family", async () => {
  const sizes = {};
  for (const { name, file } of PORTABLE_ENTRY_POINTS) {
    sizes[name] = (await measure(`export * from "${file}";`)).gzipped;
    const [, family, algorithm] = name.split("/");
    if (algorithm) assert.ok(sizes[name] < sizes[`sealkit/${family}`], name);
  }
});

test("the root exports all that the other entry points do, but for files and stores", async () => {
  for (const { name, file } of PORTABLE_ENTRY_POINTS.filter((it) => it.name !== "sealkit/s3")) {
    for (const [key, value] of Object.entries(await import(`../../${file}`))) {
      assert.equal(value, everything[key], `${name}: ${key}`);
    }
  }
});

test("package.json and deno.json agree on the version and the entry points", () => {
  const { version, exports } = readJson("package.json");
  assert.equal(version, readJson("deno.json").version);
  const built = ENTRY_POINTS.map(({ name, file }) => {
    const dist = file.replace(/^\.(.*)\.ts$/, "./dist$1");
    const targets = { types: [`${dist}.d.ts`, file], bun: file, default: `${dist}.js` };
    return [name.replace("sealkit", "."), targets];
  });
  assert.deepEqual(exports, { ...Object.fromEntries(built), "./package.json": "./package.json" });
});
