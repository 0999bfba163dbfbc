import assert from "node:assert/strict";
import { test } from "node:test";
import { importFaults } from "../scripts/layers.mjs";

const faults = (files) => importFaults(Object.entries(files));

test("layers: imports may run downwards and within a folder", () => {
  const text = 'import { a } from "../internal/a.ts";\nimport { b } from "./b.ts";';
  assert.deepEqual(faults({ "aead/a.ts": text }), []);
});

test("layers: an import upwards, of a sibling, or of a type or on demand is named", () => {
  assert.deepEqual(
    faults({
      "kdf/a.ts": 'import type { B } from "../pkey/b.ts";',
      "stream/age/a.ts": 'await import("../sealed/b.ts");',
      "mod.ts": 'export * from "./s3/mod.ts";',
    }),
    [
      "kdf/a.ts may not import pkey/b.ts",
      "stream/age/a.ts may not import stream/sealed/b.ts",
      "mod.ts may not import s3/mod.ts",
    ],
  );
});

test("layers: a circle is named", () => {
  assert.deepEqual(
    faults({ "kdf/a.ts": 'import "./b.ts";', "kdf/b.ts": 'export type { A } from "./a.ts";' }),
    ["circle: kdf/a.ts -> kdf/b.ts -> kdf/a.ts"],
  );
});
