// Streams that an earlier build wrote. They must open for ever, so they are never regenerated.
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { importKey } from "../../../pkey/mod.ts";
import { open } from "../../../stream/mod.ts";
import { identity } from "../../../stream/slots/public_key.ts";
import { KEYS } from "../../fixtures/recipients/keys.ts";
import { assertBytes, pattern } from "../../support/common.ts";

const FILES = {
  "classical.sealed": ["X25519", "X448", "P-256", "P-384", "P-521", "RSA"],
  "hybrid.sealed": ["MLKEM768-X25519"],
};

for (const [file, names] of Object.entries(FILES)) {
  test(`the frozen ${file} opens with each of its keys`, async () => {
    const sealed = readFileSync(new URL(`../../fixtures/recipients/${file}`, import.meta.url));
    for (const name of names) {
      assertBytes(await open(identity(await importKey(KEYS[name])), sealed), pattern(100), name);
    }
  });
}
