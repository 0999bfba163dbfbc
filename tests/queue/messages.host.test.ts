import assert from "node:assert/strict";
import { test } from "node:test";
import { Messages } from "../../queue/messages.ts";
import { runWorker, treeQueue } from "../../queue/mod.ts";
import { assertFails, pattern } from "../support/common.ts";

const KEY = pattern(32);
const JOB = { step: "abort", task: { from: "secret-name" }, plan: pattern(9) };

test("a message opens only under its key, id and direction, and for a day", async () => {
  const messages = new Messages(KEY);
  const sealed = await messages.seal("job", "j1", JOB);
  assert.deepEqual(await messages.open("job", "j1", sealed), JOB);
  assert.ok(!atob(sealed).includes("secret-name"));
  assert.equal((await messages.seal("job", "j1", { step: "x" })).length, sealed.length);
  await assertFails(new Messages(pattern(32, 1)).open("job", "j1", sealed), "AUTH_FAILED");
  await assertFails(messages.open("job", "j2", sealed), "AUTH_FAILED");
  await assertFails(messages.open("result", "j1", sealed), "AUTH_FAILED");
  await assertFails(messages.open("job", "j1", JOB), "AUTH_FAILED");
  await assertFails(messages.open("job", "j1", sealed, Date.now() + 25 * 3600e3), "LIMIT_EXCEEDED");
});

test("a bad key, address or set of keys is refused before any connection", async () => {
  const url = "redis://127.0.0.1:1";
  await assertFails(() => treeQueue("key", url), "INVALID_KEY");
  await assertFails(
    () => treeQueue(KEY, "http://:password@x"),
    "INVALID_ARGUMENT",
    /^(?!.*password)/,
  );
  await assertFails(runWorker(KEY, url, {}), "INVALID_ARGUMENT", /needs sealKeys/);
});
