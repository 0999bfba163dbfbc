// What users have stored must restore in every later release. If this fails, mend the code.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { MlsEpoch } from "../../mls/mod.ts";
import { assertBytes, assertFails, text, unhex } from "../support/common.ts";
import { member, privateKey, REMOVE } from "./support.ts";

const FIXTURE = new URL("../fixtures/mls/saved_state_v1.json", import.meta.url);

for (const frozen of JSON.parse(readFileSync(FIXTURE, "utf8")).cases) {
  const { suite } = frozen;
  test(`mls suite ${suite}: a saved state of version 1 goes on where it stopped`, async () => {
    const signatureKey = privateKey(suite, 0);
    const epoch = await MlsEpoch.restore(unhex(frozen.saved), { signatureKey });
    assert.deepEqual([epoch.cipherSuite, epoch.epoch, epoch.leafIndex], [suite, 7n, 0]);
    const open = async (name) => (await epoch.unprotect(unhex(frozen[name]))).content;
    await assertFails(open("opened"), "NO_MATCHING_KEY");
    await assertFails(open("tooFar"), "LIMIT_EXCEEDED", /maxSkippedGenerations is 2/);
    await assertFails(epoch.protect(new Uint8Array(4097)), "LIMIT_EXCEEDED", /is 4096/);
    assertBytes(await open("skipped"), text("0"));
    assertBytes(await open("next"), text("3"));
    assertBytes(await open("newSender"), text("new"));
    assertBytes(await open("proposal"), REMOVE);

    // This receiver takes the very next generation and no other.
    const receiver = await member(1, { suite, reorderWindow: 0, maxSkippedGenerations: 0 });
    await receiver.unprotect(unhex(frozen.sent));
    assertBytes((await receiver.unprotect(await epoch.protect(REMOVE))).content, REMOVE);
  });
}
