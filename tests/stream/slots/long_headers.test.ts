// A header of many slots must let timers run. The keys here count their calls, so nothing is timed.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  open,
  openSeekable,
  OpenStream,
  passphrase,
  rewrap,
  seal,
  SealStream,
} from "../../../stream/mod.ts";
import { assertFails, pattern } from "../../support/common.ts";
import { through } from "../../support/streams.ts";

const key = pattern(32);
const SLOT = { type: "example.com/slow", body: pattern(8) };

/** A key that computes for 2 ms without a pause, or for a while where the clock stands still. */
function slowKey(onCall) {
  const work = (result) => () => {
    onCall();
    for (let i = 0, end = performance.now() + 2; i < 1e5 && performance.now() < end; i++);
    return result;
  };
  return { wrap: work(SLOT), unwrap: work(undefined) };
}

test("a timer stops every call that reads or writes a long header", async () => {
  const sealed = await seal([...Array(255).fill({ wrap: () => SLOT }), key], pattern(9));
  const many = (slow) => Array(256).fill(slow);
  const calls = [
    (slow, options) => seal(many(slow), pattern(9), options),
    (slow, options) => through(new SealStream(many(slow), options), pattern(9)),
    (slow, options) => through(rewrap(key, many(slow), options), sealed),
    (slow, options) => open(slow, sealed, options),
    (slow, options) => through(new OpenStream(slow, options), sealed),
    (slow, options) => openSeekable(slow, sealed, options),
    (slow, options) => through(rewrap(slow, key, options), sealed),
  ];
  for (const call of calls) {
    const controller = new AbortController();
    const reason = new Error("stop");
    let count = 0;
    const slow = slowKey(() => count++ === 0 && setTimeout(() => controller.abort(reason)));
    await assert.rejects(call(slow, { signal: controller.signal }), reason);
    const atAbort = count;
    await new Promise((resolve) => setTimeout(resolve, 10));
    assert.ok(atAbort < 128, `${atAbort} slots were done before the timer ran`);
    assert.equal(count, atAbort, "the work went on after the abort");
  }
});

test("two passphrases are refused before any key is used", async () => {
  const keys = [{ wrap: () => assert.fail("a key was used") }, passphrase("a"), passphrase("b")];
  for (const call of [() => new SealStream(keys), () => rewrap(key, keys), () => seal(keys, "")]) {
    await assertFails(call, "INVALID_ARGUMENT", /more than one passphrase/);
  }
});
