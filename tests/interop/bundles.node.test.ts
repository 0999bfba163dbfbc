import assert from "node:assert/strict";
import { test } from "node:test";
import { ENTRY_POINTS, readJson } from "../../scripts/entry_points.mjs";
import * as everything from "../../mod.ts";
import { MAIN_JOB, measure } from "./hosts/sizes.ts";

test("SealStream, OpenStream and generateSecretKey bundle to at most 16 KiB gzipped", async () => {
  for (const source of [MAIN_JOB, MAIN_JOB.replace("mod.ts", "stream/mod.ts")]) {
    const { code, gzipped } = await measure(source);
    assert.ok(gzipped <= 16384, `${gzipped} bytes: ${source}`);
    assert.doesNotMatch(code, /["'`]node:/);
  }
});

test("a bundle of everything names no node: module", async () => {
  assert.doesNotMatch((await measure('export * from "./mod.ts";')).code, /["'`]node:/);
});

test("an algorithm's own entry point bundles smaller than its family", async () => {
  const sizes = {};
  for (const { name, file } of ENTRY_POINTS) {
    sizes[name] = (await measure(`export * from "${file}";`)).gzipped;
    const [, family, algorithm] = name.split("/");
    if (algorithm) assert.ok(sizes[name] < sizes[`sealkit/${family}`], name);
  }
});

test("every entry point exports only what the root does", async () => {
  for (const { name, file } of ENTRY_POINTS) {
    for (const [key, value] of Object.entries(await import(`../../${file}`))) {
      assert.equal(value, everything[key], `${name}: ${key}`);
    }
  }
});

test("package.json and deno.json agree on the version and the entry points", () => {
  const { version, exports } = readJson("package.json");
  assert.equal(version, readJson("deno.json").version);
  const built = ENTRY_POINTS.map((
    { name, file },
  ) => [name.replace("sealkit", "."), file.replace(/^\.(.*)\.ts$/, "./dist$1.js")]);
  assert.deepEqual(exports, { ...Object.fromEntries(built), "./package.json": "./package.json" });
});
