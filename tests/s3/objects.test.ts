import assert from "node:assert/strict";
import { test } from "node:test";
import { openObject, rewrapObject, sealObject } from "../../s3/mod.ts";
import { inspect, open, openSeekable, seal } from "../../stream/mod.ts";
import { assertBytes, assertFails, pattern } from "../support/common.ts";
import { CREDENTIALS, drain, FIRST_PART, KEY, MemoryStore, refuse, SMALL } from "./memory_store.ts";

const DATA = pattern(11_000_000);
const NEW_KEY = pattern(32, 1);
const isComplete = ({ method, query }) => method === "POST" && query.uploadId;

test("sizes on either side of a chunk and of a part, known and unknown", async () => {
  for (const size of [0, 65535, 65536, 65537, FIRST_PART, FIRST_PART + 65536, FIRST_PART + 65537]) {
    const data = DATA.subarray(0, size);
    for (const source of [data, new Blob([data]).stream()]) {
      const store = new MemoryStore();
      assert.deepEqual(await sealObject(KEY, source, store.object(), SMALL), { size });
      assertBytes(await open(KEY, store.bytes()), data);
      assertBytes(await drain(await openObject(KEY, store.object(), SMALL)), data);
    }
  }
});

test("a large object's header fills whole cells, and it can be inspected and read in part", async () => {
  const store = new MemoryStore();
  await sealObject(KEY, new Blob([DATA]), store.object(), { ...SMALL, context: "db" });
  assert.equal(store.sent.size, 3);
  assert.ok(
    store.requests.every(({ method, headers }) => method !== "PUT" || headers.has("content-md5")),
  );
  assert.equal((await inspect(store.object())).headerLength % (65536 + 16), 0);
  const file = await openSeekable(KEY, store.object(), { context: "db" });
  assertBytes(await file.read(FIRST_PART - 9, 99), DATA.subarray(FIRST_PART - 9, FIRST_PART + 90));
  await assertFails(openObject(KEY, store.object()), "AUTH_FAILED");
});

test("nothing is replaced without overwrite, even by a writer that comes between", async () => {
  const store = new MemoryStore();
  await sealObject(KEY, "first", store.object());
  await assertFails(sealObject(KEY, "second", store.object()), "ALREADY_EXISTS");
  await sealObject(KEY, "third", store.object(), { overwrite: true });
  const kept = store.objects.get("name");
  store.intercept = (
    request,
    answer,
  ) => (isComplete(request) && store.objects.set("late", kept), answer());
  await assertFails(sealObject(KEY, DATA, store.object("late"), SMALL), "ALREADY_EXISTS");
  assert.equal(store.objects.get("late"), kept);
  assert.equal(store.uploads.size, 0);
});

test("a failure, an abort or a broken source leaves no object and no upload", async () => {
  const store = new MemoryStore();
  const stop = new AbortController();
  const onProgress = ({ bytes }) => bytes > 7e6 && stop.abort("enough");
  await assert.rejects(
    sealObject(KEY, DATA, store.object(), { ...SMALL, signal: stop.signal, onProgress }),
    /enough/,
  );
  const broken = new Blob([DATA]).stream().pipeThrough(
    new TransformStream({ flush: () => Promise.reject("broke") }),
  );
  await assert.rejects(sealObject(KEY, broken, store.object(), SMALL), /broke/);
  store.intercept = ({ query }, answer) =>
    query.partNumber === "2" ? refuse(403, "AccessDenied", CREDENTIALS.secretAccessKey) : answer();
  const error = await sealObject(KEY, DATA, store.object(), SMALL).catch((error) => error);
  assert.deepEqual([error.code, error.status, error.s3Code], ["HTTP_ERROR", 403, "AccessDenied"]);
  assert.ok(!error.message.includes(CREDENTIALS.secretAccessKey));
  assert.deepEqual([store.objects.size, store.uploads.size], [0, 0]);
});

test("a retry sends the same bytes, and a complete whose reply was lost is done", async () => {
  const store = new MemoryStore();
  const failures = [() => refuse(503, "SlowDown"), () => Promise.reject(new TypeError("dropped"))];
  const endings = [
    () => refuse(200, "InternalError"),
    (answer) => (answer(), Promise.reject(new TypeError("lost"))),
  ];
  store.intercept = (request, answer) =>
    (request.query.partNumber ? failures : isComplete(request) ? endings : []).shift()?.(answer) ??
      answer();
  await sealObject(KEY, DATA, store.object(), SMALL);
  assert.deepEqual([failures, endings], [[], []]);
  store.assertOneContentEach();
  assertBytes(await open(KEY, store.bytes()), DATA);
});

test("retries are bounded, and a redirect is not followed", async () => {
  const store = new MemoryStore();
  store.intercept = () => refuse(503, "SlowDown");
  await assertFails(
    openObject(KEY, store.object("name", { retries: 1 })),
    "HTTP_ERROR",
    /503 SlowDown/,
  );
  assert.equal(store.requests.length, 2);
  let asked;
  const fetch = (
    _url,
    init,
  ) => (asked = init, Promise.resolve(Response.redirect("https://other.test/", 307)));
  await assertFails(openObject(KEY, store.object("name", { fetch })), "HTTP_ERROR", /not followed/);
  assert.equal(asked.redirect, "manual");
});

test("a source with too many parts is refused: at once, or from a pipe with the option to raise", async () => {
  const store = new MemoryStore();
  const object = store.object("name", { maxParts: 2 });
  const huge = { size: 2 ** 33, read: () => assert.fail("it was read") };
  await assertFails(sealObject(KEY, huge, object), "LIMIT_EXCEEDED", /at most 2 parts/);
  assert.deepEqual(store.requests, []);
  await assertFails(
    sealObject(KEY, new Blob([DATA]).stream(), object, SMALL),
    "LIMIT_EXCEEDED",
    /partSize/,
  );
  await sealObject(KEY, DATA, object, SMALL);
  assert.equal(store.uploads.size, 0);
});

test("a name reaches its own object, or is refused", async () => {
  const store = new MemoryStore();
  const names = ["a b+c", "100%25 & ?#", "ü/😀", "..x", "back\\slash"];
  for (const name of names) await sealObject(KEY, name, store.object(name));
  assert.deepEqual([...store.objects.keys()], names);
  for (const name of ["a//b", "a/../b", "./a", "", "\ud800"]) {
    await assertFails(() => store.object(name), "INVALID_ARGUMENT");
  }
});

test("an object that is replaced while it is read is SOURCE_CHANGED", async () => {
  const store = new MemoryStore();
  await sealObject(KEY, DATA, store.object(), SMALL);
  const file = await openSeekable(KEY, store.object());
  await sealObject(KEY, DATA, store.object(), { overwrite: true });
  await assertFails(file.read(9e6, 1), "SOURCE_CHANGED");
});

test("rewrap sends one part, of a padded object or a plain one, unless that has changed", async () => {
  for (const data of [DATA, DATA.subarray(0, 99)]) {
    const store = new MemoryStore();
    store.objects.set("name", { bytes: await seal(KEY, data), etag: '"old"' });
    for (const [from, to] of [[KEY, NEW_KEY], [NEW_KEY, KEY]]) {
      store.sent.clear();
      await rewrapObject(from, to, store.object(), SMALL);
      assert.equal(store.sent.size, data === DATA ? 1 : 0);
      assertBytes(await open(to, store.bytes()), data);
      await assertFails(open(from, store.bytes()), "NO_MATCHING_KEY");
    }
    const other = { bytes: store.bytes(), etag: '"other"' };
    store.intercept = (
      { method },
      answer,
    ) => (method === "PUT" && store.objects.set("name", other), answer());
    await assertFails(rewrapObject(KEY, NEW_KEY, store.object(), SMALL), "SOURCE_CHANGED");
    assert.equal(store.objects.get("name"), other);
    assert.equal(store.uploads.size, 0);
  }
});
