// Files that an earlier build wrote. They must open for ever, so they are never regenerated.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inspectAge, openAge, passphrase, sealAge } from "../../../stream/age/mod.ts";
import { assertBytes, pattern } from "../../support/common.ts";
import { CHUNK, HYBRID_KEY, keysOf } from "./support.ts";

const read = (name) => readFileSync(new URL(`../../fixtures/age/${name}`, import.meta.url));

test("frozen age files open", async () => {
  assertBytes(await openAge((await keysOf()).me, read("x25519.age")), pattern(CHUNK + 1));
  assertBytes(await openAge((await keysOf(HYBRID_KEY)).me, read("hybrid.txt")), pattern(100));
  assertBytes(await openAge(passphrase("correct horse"), read("scrypt.age")), pattern(0));
});

// Not portable: it takes 256 MiB.
test("age's default work factor is 18", async () => {
  const file = await sealAge(passphrase("correct horse"), pattern(1));
  assert.equal((await inspectAge(file)).stanzas[0].args[1], "18");
});
