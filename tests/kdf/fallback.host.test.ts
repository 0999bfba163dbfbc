import assert from "node:assert/strict";
import { test } from "node:test";
import { env, root, script } from "../../scripts/tools.mjs";
import { assertExit, runProgram } from "../support/cli.ts";
import { RUNTIME } from "../support/common.ts";

/** The providers that gave each KDF's known answers on a runtime with `fault`. */
async function providersWith(fault) {
  const words = script(RUNTIME, "tests/kdf/faulty_runtime.ts", [fault]).flat();
  return JSON.parse(assertExit(await runProgram(words, { cwd: root, env }), 0).text);
}

for (const [fault, what] of [["wrong", "gives wrong answers"], ["bare", "is missing"]]) {
  test(`noble takes over where native cryptography ${what}`, async () => {
    assert.deepEqual([...new Set(Object.values(await providersWith(fault)).flat())], ["noble"]);
  });
}

test("HKDF keeps to HMAC where the native HKDF is wrong", async () => {
  assert.equal((await providersWith("wrongHkdf")).HKDF.length, 2);
});

test("a native refusal of valid parameters falls to the next provider", async () => {
  assert.deepEqual((await providersWith("capped")).PBKDF2, ["noble", "webcrypto"]);
});
