import assert from "node:assert/strict";
import { test } from "node:test";
import { sha256 } from "@noble/hashes/sha2.js";
import { MlsEpoch } from "../../mls/mod.ts";
import { decodeState, encodeState } from "../../mls/saved_state.ts";
import { assertBytes, assertFails, pattern, text } from "../support/common.ts";
import { find, flipped, member, numbered, pair, privateKey, REMOVE, SUITES } from "./support.ts";

test("mls: a restored epoch goes on where it was saved, in every suite", async () => {
  for (const suite of SUITES) {
    const [sender, receiver] = await pair({ suite });
    const messages = await numbered(sender, 2);
    // Not awaited: the save waits for the call before it.
    const opening = receiver.unprotect(messages[1]);
    const restored = await MlsEpoch.restore(await receiver.save());
    await opening;
    await assertFails(restored.unprotect(messages[1]), "NO_MATCHING_KEY");
    assertBytes((await restored.unprotect(messages[0])).content, text("0"));

    const signatureKey = privateKey(suite, 1);
    const saved = await sender.save();
    assert.equal(find(saved, signatureKey.subarray(0, 16)), -1);
    const next = await (await MlsEpoch.restore(saved, { signatureKey })).protect(text("2"));
    assertBytes((await restored.unprotect(next)).content, text("2"));
  }
});

test("mls: restore keeps the saved limits unless it is given others", async () => {
  const [sender, receiver] = await pair({ reorderWindow: 3 });
  const messages = await numbered(sender, 4);
  await receiver.unprotect(messages[3]);
  const saved = await receiver.save();
  assertBytes(await (await MlsEpoch.restore(saved)).save(), saved);
  const narrow = await MlsEpoch.restore(saved, { reorderWindow: 1 });
  await assertFails(narrow.unprotect(messages[1]), "NO_MATCHING_KEY", /reorderWindow of 1/);
  assertBytes((await narrow.unprotect(messages[2])).content, text("2"));
});

test("mls: a damaged, cut, foreign or newer saved state is refused", async () => {
  const sender = await member(1);
  await sender.protect(REMOVE);
  const saved = await sender.save();
  for (let i = 0; i < saved.length; i++) {
    await assertFails(MlsEpoch.restore(flipped(saved, i)), i === 11 ? "UNSUPPORTED" : "MALFORMED");
    await assertFails(MlsEpoch.restore(saved.subarray(0, i)), i < 12 ? "TRUNCATED" : "MALFORMED");
  }
  await assertFails(MlsEpoch.restore(flipped(saved, 11, 3)), "UNSUPPORTED", /version 2/);
  await assertFails(MlsEpoch.restore(pattern(200)), "MALFORMED", /not a saved MLS state/);
  const longer = Uint8Array.of(...saved.subarray(0, -32), 0);
  await assertFails(MlsEpoch.restore(Uint8Array.of(...longer, ...sha256(longer))), "MALFORMED");

  const key = { key: pattern(16), nonce: pattern(12) };
  for (
    const [spoil, message] of [
      [({ nodes }) => nodes.set(7, pattern(32)), /bad tree index 7/],
      [({ leaves }) => leaves.get(1).handshake.generation = 2 ** 32 + 1, /past 2\^32/],
      [({ leaves }) => leaves.get(1).application.skipped.set(1, key), /out of order/],
    ]
  ) {
    const state = decodeState(saved, {});
    spoil(state.secrets);
    await assertFails(MlsEpoch.restore(encodeState(state)), "MALFORMED", message);
  }
});

test("mls: a state with the widest window full of skipped keys is saved and restored", async () => {
  const sender = await member(1, { reorderWindow: 65536 });
  await sender.protect(REMOVE);
  const state = decodeState(await sender.save(), {});
  const ratchet = state.secrets.leaves.get(1).application;
  ratchet.generation = 65537;
  for (let i = 0; i < 65536; i++) ratchet.skipped.set(i, { key: pattern(16), nonce: pattern(12) });
  const saved = encodeState(state);
  assert.ok(saved.length > 65536 * 32);
  assertBytes(await (await MlsEpoch.restore(saved)).save(), saved);
});
