import assert from "node:assert/strict";
import { test } from "node:test";
import { convertWhole } from "../../../stream/engine/whole.ts";
import { inspect, open, rewrap } from "../../../stream/mod.ts";
import { sealing } from "../../../stream/sealed/sealing.ts";
import { assertBytes, assertFails, pattern } from "../../support/common.ts";
import { through } from "../../support/streams.ts";

const key = pattern(32);
/** A header with one secret key. */
const PLAIN = 146;

function padded(cell) {
  const padTo = (length) => Math.ceil(length / cell) * cell;
  return convertWhole(pattern(9), "plaintext", (size) => sealing(key, {}, { size, padTo }));
}

test("pad slots fill a header to whole cells, with zeros", async () => {
  const cells = [PLAIN, PLAIN + 1, PLAIN + 13, PLAIN + 14, 65552, 65695, 65696, 2 ** 19 + 16];
  for (const cell of cells) {
    const sealed = await padded(cell);
    const { headerLength, slots: [, ...pads] } = await inspect(sealed);
    // Less than 14 bytes cannot hold a slot, so the next cell is filled too.
    assert.equal(headerLength, cell > PLAIN && cell < PLAIN + 14 ? 2 * cell : cell);
    assert.ok(pads.every(({ type, body }) => type === "sealkit/pad" && !body.some(Boolean)));
    assertBytes(await open(key, sealed), pattern(9));
  }
  await assertFails(padded(2 ** 20 + 16), "LIMIT_EXCEEDED");
});

test("padding is authenticated, is not named as a key, and goes in a rewrap", async () => {
  const sealed = await padded(1040);
  await assertFails(open(pattern(32, 1), sealed), "NO_MATCHING_KEY", /\(key\)$/);
  assert.equal((await inspect(await through(rewrap(key, key), sealed))).headerLength, PLAIN);
  sealed[500] = 1;
  await assertFails(open(key, sealed), "AUTH_FAILED");
});
