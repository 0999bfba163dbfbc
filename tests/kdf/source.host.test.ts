// What the sources promise beyond their results: separate imports, and a complete manual.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { test } from "node:test";
import { listKdfs } from "../../kdf/mod.ts";
import { ROOT } from "../support/vectors.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");

/** The project's files that importing `path` loads. */
function loadedBy(path, found = new Set()) {
  if (found.has(path)) return found;
  found.add(path);
  for (const [, target] of read(path).matchAll(/^import (?!type )[^;]*"(\.[^"]+)";/gm)) {
    loadedBy(posix.join(posix.dirname(path), target), found);
  }
  return found;
}

test("each KDF's file loads neither the registry nor another KDF", () => {
  const files = Object.entries(JSON.parse(read("deno.json")).exports)
    .filter(([name]) => name.startsWith("./kdf/")).map(([, path]) => path.slice(2));
  assert.equal(files.length, 13);
  for (const file of files) {
    const loaded = [...loadedBy(file)].filter((path) =>
      [...files, "kdf/context.ts"].includes(path)
    );
    assert.deepEqual(loaded, [file]);
  }
  assert.ok(loadedBy("kdf/pbkdf2.ts").has("internal/digests.ts"));
  assert.ok(!loadedBy("kdf/argon2.ts").has("internal/digests.ts"));
});

test("the manual lists every parameter of every KDF, with OpenSSL's names", () => {
  const sections = read("docs/kdf.md").split(/^#+ /m);
  for (const kdf of listKdfs()) {
    const section = sections.find((text) => text.split("\n")[0].split(", ").includes(kdf.name));
    for (
      const { name, controls } of kdf.settableParams.filter(({ name }) => name !== "properties")
    ) {
      const row = section.split("\n").find((line) => line.startsWith(`| \`${name}\``)) ?? "";
      for (const control of controls) {
        assert.ok(row.includes(`\`${control}\``), `${kdf.name} ${name}`);
      }
    }
  }
});
