import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inspect, open, openSeekable, passphrase } from "../../../stream/mod.ts";
import { providersOf } from "../../support/aead.ts";
import { assertBytes, pattern, text, unhex } from "../../support/common.ts";

const read = (name) => readFileSync(new URL(`../../fixtures/v1/${name}`, import.meta.url));
const manifest = JSON.parse(read("manifest.json").toString());

for (const { file, size, context, visibleData = "", fileSha256, ...more } of manifest.fixtures) {
  test(`format 1 stays readable: ${file}`, async () => {
    const sealed = read(file);
    assert.equal(createHash("sha256").update(sealed).digest("hex"), fileSha256);
    const header = await inspect(sealed);
    assertBytes(header.visibleData, text(visibleData));
    const key = unhex(manifest.key);
    for (const provider of await providersOf(header.cipher)) {
      assertBytes(await open(key, sealed, { context, provider }), pattern(size));
      const seekable = await openSeekable(key, sealed, { context, provider });
      assertBytes(await seekable.read(0, size), pattern(size));
    }
    if (more.passphrase) {
      assertBytes(await open(passphrase(more.passphrase), sealed), pattern(size));
    }
  });
}
