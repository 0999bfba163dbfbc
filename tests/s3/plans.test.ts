import assert from "node:assert/strict";
import { test } from "node:test";
import * as s3 from "../../s3/mod.ts";
import { open } from "../../stream/mod.ts";
import { assertBytes, assertFails, pattern } from "../support/common.ts";
import { flipped } from "../support/pkey.ts";
import { KEY, MemoryStore, refuse, SMALL } from "./memory_store.ts";

const DATA = pattern(11_000_000);

/** A store with an upload that was cut off at its second part, and the options that resume it. */
async function interrupted() {
  const store = new MemoryStore();
  const resume = {
    load: () => resume.saved && s3.openPlan(KEY, resume.saved),
    save: async (plan) => resume.saved = await s3.sealPlan(KEY, plan),
    remove: () => resume.saved = undefined,
  };
  const options = { ...SMALL, resume, concurrency: 1 };
  store.intercept = ({ query }, answer) =>
    query.partNumber === "2" ? refuse(403, "AccessDenied") : answer();
  await assertFails(s3.sealObject(KEY, DATA, store.object(), options), "HTTP_ERROR");
  store.intercept = (_request, answer) => answer();
  store.requests.length = 0;
  return {
    store,
    options,
    again: (key, data, more) => s3.sealObject(key, data, store.object(), { ...options, ...more }),
  };
}

test("workers share a plan, and each step may run twice", async () => {
  const store = new MemoryStore();
  const object = store.object();
  const sealed = await s3.sealPlan(KEY, await s3.planUpload(KEY, DATA, object, SMALL));
  const plan = await s3.openPlan(KEY, sealed);
  assert.doesNotMatch(JSON.stringify(plan), /key|digest/i);
  for (const parts of [[3], [1, 3]]) await s3.uploadParts(plan, DATA, object, { parts });
  assert.deepEqual(await s3.missingParts(plan, object), [2]);
  await assertFails(s3.completeUpload(plan, object), "TRUNCATED", /part 2/);
  assert.equal(store.objects.size, 0);
  for (const _turn of [1, 2]) {
    await s3.uploadParts(plan, DATA, object);
    await s3.completeUpload(plan, object);
  }
  await s3.abortUpload(plan, object);
  assertBytes(await open(KEY, store.bytes()), DATA);
  store.assertOneContentEach();
  await assertFails(s3.missingParts(plan, store.object("other")), "INVALID_ARGUMENT");
});

test("a part number is never sent with two contents under one key", async () => {
  const store = new MemoryStore();
  const plan = await s3.planUpload(KEY, DATA, store.object(), SMALL);
  await s3.uploadParts(plan, DATA, store.object());
  const outcomes = [];
  for (const at of [0, 6e6, DATA.length - 1]) {
    const sending = s3.uploadParts(plan, flipped(DATA, at), store.object(), { parts: [1, 2, 3] });
    outcomes.push(await sending.catch((error) => error.code));
  }
  store.assertOneContentEach();
  assert.deepEqual(outcomes, Array(3).fill("SOURCE_CHANGED"));
});

test("the same call resumes, and sends only what is missing", async () => {
  const { store, options, again } = await interrupted();
  await again(KEY, DATA);
  assert.deepEqual(store.requests.flatMap(({ query }) => query.partNumber ?? []), ["2", "3"]);
  store.assertOneContentEach();
  assertBytes(await open(KEY, store.bytes()), DATA);
  assert.equal(options.resume.saved, undefined);
});

test("a resume refuses another source, key or context, and the plan stays", async () => {
  const { store, again } = await interrupted();
  for (const data of [flipped(DATA, 0), flipped(DATA, 6e6), DATA.subarray(1)]) {
    await assertFails(again(KEY, data), "SOURCE_CHANGED");
  }
  await assertFails(again(pattern(32, 1), DATA), "INVALID_ARGUMENT", /other keys/);
  await assertFails(again(KEY, DATA, { context: "new" }), "INVALID_ARGUMENT", /other keys/);
  await assertFails(again(KEY, new Blob([DATA]).stream()), "INVALID_ARGUMENT", /only once/);
  assert.equal(store.objects.size, 0);
  await again(KEY, DATA);
  store.assertOneContentEach();
});

test("an upload that the store has dropped starts again, under a new key", async () => {
  const { store, again } = await interrupted();
  store.uploads.clear();
  await again(KEY, DATA);
  const firstParts = [...store.sent].filter(([name]) => name.endsWith("/1")).flatMap((
    [, it],
  ) => [...it]);
  assert.equal(new Set(firstParts).size, 2);
  assertBytes(await open(KEY, store.bytes()), DATA);
});
