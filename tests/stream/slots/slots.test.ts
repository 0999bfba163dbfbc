import assert from "node:assert/strict";
import { test } from "node:test";
import { concatBytes } from "../../../internal/bytes.ts";
import { inspect, open, passphrase, rewrap, seal, SealStream } from "../../../stream/mod.ts";
import { assertBytes, assertFails, hex, pattern, text } from "../../support/common.ts";
import { reference, uint } from "../../support/reference_format.ts";
import { through } from "../../support/streams.ts";

const [KEY, OTHER, THIRD] = [0, 1, 2].map((start) => pattern(32, start));
const DATA = pattern(3000);
const CHEAP = { memory: 64, passes: 1 };

/** A recipient and identity that stores the file key backwards. */
const mirror = (type = "example.com/mirror") => ({
  wrap: (fileKey) => ({ type, body: fileKey.reverse() }),
  unwrap: (slot) => Promise.resolve(slot.type === type ? slot.body.reverse() : null),
});

test("any one key opens a stream with several slots", async () => {
  const keys = [passphrase("horse", CHEAP), KEY, mirror(), OTHER];
  const sealed = await seal(keys, DATA);
  for (const key of keys) assertBytes(await open([THIRD, key], sealed), DATA);
  const strangers = [THIRD, passphrase("horse "), mirror("example.com/other")];
  await assertFails(open(strangers, sealed), "NO_MATCHING_KEY", /argon2id, key, example/);
});

test("a slot of an unknown type is skipped", async () => {
  const { header, chunk } = reference(KEY, { more: [["future", pattern(9)]] });
  assertBytes(await open(KEY, concatBytes(header, chunk(0, pattern(5), 1))), pattern(5));
});

test("a passphrase has the default cost, and is normalised", async () => {
  const sealed = await seal(passphrase("caf\u00e9"), DATA);
  assert.equal(hex((await inspect(sealed)).slots[0].body.slice(0, 9)), "000100000000000304");
  assertBytes(await open(passphrase("cafe\u0301"), sealed), DATA);
});

test("bad passphrases are refused", async () => {
  await assertFails(() => passphrase(""), "INVALID_ARGUMENT", /empty/);
  await assertFails(() => passphrase(text("a")), "INVALID_ARGUMENT", /string/);
  await assertFails(() => passphrase("a", { memory: 31 }), "INVALID_ARGUMENT", /memory/);
  const two = [passphrase("a", CHEAP), passphrase("b", CHEAP)];
  await assertFails(seal(two, DATA), "INVALID_ARGUMENT", /more than one passphrase/);
});

test("an identity that throws hides no key that fits, and is otherwise reported", async () => {
  const down = { unwrap: () => Promise.reject(new Error("service unavailable")) };
  const confused = { unwrap: () => pattern(32, 9) };
  const sealed = await seal(KEY, DATA);
  assertBytes(await open([down, confused, KEY], sealed), DATA);
  await assert.rejects(open([down, OTHER], sealed), /service unavailable/);
});

test("what a recipient returns is checked, and its error passes through", async () => {
  await assertFails(seal(mirror("kms"), DATA), "INVALID_ARGUMENT", /"\/"/);
  await assertFails(seal(mirror("a/ b"), DATA), "INVALID_ARGUMENT", /printable/);
  await assertFails(seal(mirror("key"), DATA), "INVALID_ARGUMENT", /32 bytes/);
  await assertFails(seal({ wrap: () => {} }, DATA), "INVALID_ARGUMENT");
  await assert.rejects(seal({ wrap: () => Promise.reject(new Error("denied")) }, DATA), /denied/);
});

test("a signal ends the wait for a recipient, and reaches it", async () => {
  const controller = new AbortController();
  let seen;
  const silent = { wrap: (_, { signal }) => new Promise(() => seen = signal) };
  const sealing = seal(silent, DATA, { signal: controller.signal });
  controller.abort(new Error("enough"));
  await assert.rejects(sealing, /enough/);
  assert.ok(seen.aborted);
});

test("post-quantum and classical recipients do not mix", async () => {
  const [strong, weak] = [true, false].map((postQuantum) => ({ ...mirror(), postQuantum }));
  await assertFails(seal([strong, KEY, weak], DATA), "INVALID_ARGUMENT", /post-quantum/);
  assertBytes(await open(KEY, await seal([strong, KEY], DATA)), DATA);
});

test("rewrap replaces the slots and keeps everything else", async () => {
  const context = "backups";
  for (const size of [200000, undefined]) {
    const sealer = SealStream.withVisibleData("id", KEY, { context, size });
    const sealed = await through(sealer, pattern(200000));
    const rotated = await through(rewrap(KEY, [OTHER, mirror()], { context }), sealed, [77, 70000]);
    const [before, after] = [await inspect(sealed), await inspect(rotated)];
    assertBytes(rotated.subarray(after.headerLength), sealed.subarray(before.headerLength));
    assertBytes(after.visibleData, text("id"));
    for (const key of [OTHER, mirror()]) {
      assertBytes(await open(key, rotated, { context }), pattern(200000));
    }
    await assertFails(open(KEY, rotated, { context }), "NO_MATCHING_KEY");
    await assertFails(through(rewrap(KEY, OTHER), sealed), "AUTH_FAILED", /context/);
    await assertFails(through(rewrap(THIRD, OTHER, { context }), sealed), "NO_MATCHING_KEY");
    const cut = sealed.subarray(0, before.headerLength + 65552);
    await assertFails(through(rewrap(KEY, OTHER, { context }), cut), "TRUNCATED");
  }
});

test("an hpke or rsa-oaep slot of the wrong length is neither read nor written", async () => {
  const hpke = (id, length) => ["hpke", concatBytes(uint(id, 2), pattern(length - 2))];
  // Nenc of each KEM: RFC 9180, section 7.1, and draft-ietf-hpke-pq.
  const kems = [[0x10, 65], [0x11, 97], [0x12, 133], [0x20, 32], [0x21, 56], [0x647a, 1120]];
  const lengths = (extra) => kems.map(([id, enc]) => hpke(id, 2 + enc + 48 + extra));
  const streamWith = (slot) => {
    const { header, chunk } = reference(KEY, { more: [slot] });
    return concatBytes(header, chunk(0, text("data"), 1));
  };
  for (const slot of [...lengths(0), hpke(0x7777, 9), ["rsa-oaep", pattern(256)]]) {
    assertBytes(await open(KEY, streamWith(slot)), text("data"));
  }
  const short = [["hpke", pattern(0)], ["hpke", pattern(1)], ["rsa-oaep", pattern(255)]];
  for (const [type, body] of [...lengths(-1), ...lengths(1), ...short]) {
    await assertFails(open(KEY, streamWith([type, body])), "MALFORMED", /cannot have/);
    await assertFails(inspect(streamWith([type, body])), "MALFORMED");
    await assertFails(seal({ wrap: () => ({ type, body }) }, DATA), "INVALID_ARGUMENT");
  }
});
