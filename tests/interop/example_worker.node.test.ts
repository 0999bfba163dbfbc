import assert from "node:assert/strict";
import { once } from "node:events";
import { request } from "node:http";
import { test } from "node:test";
import { generateSecretKey, open } from "../../stream/mod.ts";
import { assertBytes, hex, pattern } from "../support/common.ts";
import { bundle } from "./hosts/bundle.ts";
import { withWorker } from "./hosts/workerd.ts";

const key = generateSecretKey();
const authorization = "Bearer test-token";
const data = pattern(1_000_003);
const bytesOf = async (response) => new Uint8Array(await response.arrayBuffer());

/** Runs `work` on the example, whose bucket already holds `data` as "file". */
async function withExample(work) {
  const script = await bundle('export { default } from "./examples/worker/worker.ts";');
  const bindings = { SEAL_KEY: hex(key), ACCESS_TOKEN: "test-token" };
  await withWorker(script, { bindings, r2Buckets: ["BUCKET"] }, async (worker) => {
    const url = await worker.ready;
    const send = (name, { headers, ...init } = {}) =>
      fetch(new URL(name, url), { ...init, headers: { authorization, ...headers } });
    assert.equal((await send("file", { method: "PUT", body: data })).status, 201);
    await work({ send, url, bucket: await worker.getR2Bucket("BUCKET") });
  });
}

test("the Worker stores an upload sealed, and serves it whole", () =>
  withExample(async ({ send, bucket }) => {
    const stored = await bytesOf(await bucket.get("file"));
    assertBytes(await open(key, stored, { context: "file" }), data);
    for (const size of [0, 1, 65536, 20_000_000]) {
      const body = pattern(size);
      assert.equal((await send("other", { method: "PUT", body })).status, 201);
      const response = await send("other");
      assert.equal(response.headers.get("content-length"), String(size));
      assertBytes(await bytesOf(response), body);
    }
    const head = await send("file", { method: "HEAD" });
    assert.equal(head.headers.get("content-length"), String(data.length));
  }));

test("the Worker serves each form of Range", () =>
  withExample(async ({ send }) => {
    const size = data.length;
    for (
      const [range, start, end] of [
        ["0-0", 0, 1],
        ["65535-65536", 65535, 65537],
        ["100000-700000", 100000, 700001],
        ["999000-", 999000, size],
        ["999000-99999999999999999999", 999000, size],
        ["-10", size - 10, size],
        ["-2000000", 0, size],
      ]
    ) {
      const response = await send("file", { headers: { range: `bytes=${range}` } });
      assert.equal(response.status, 206, range);
      assert.equal(response.headers.get("content-range"), `bytes ${start}-${end - 1}/${size}`);
      assertBytes(await bytesOf(response), data.subarray(start, end), range);
    }
    for (const range of [`bytes=${size}-`, "bytes=-0"]) {
      const response = await send("file", { headers: { range } });
      assert.equal(response.status, 416);
      assert.equal(response.headers.get("content-range"), `bytes */${size}`);
    }
    const ignored = ["bytes=5-1", "bytes=0-1,5-6", "lines=1-2"].map((range) => ({ range }));
    for (const headers of [...ignored, { range: "bytes=0-1", "if-range": '"older"' }]) {
      const response = await send("file", { headers });
      assert.equal(response.status, 200);
      assertBytes(await bytesOf(response), data);
    }
  }));

test("the Worker refuses a wrong token, a missing file and an upload of unknown length", () =>
  withExample(async ({ send }) => {
    assert.equal((await send("file", { headers: { authorization: "Bearer x" } })).status, 401);
    assert.equal((await send("missing")).status, 404);
    assert.equal((await send("file", { method: "DELETE" })).status, 405);
    const body = new Blob(["abc"]).stream();
    assert.equal((await send("new", { method: "PUT", body, duplex: "half" })).status, 411);
  }));

test("an upload of a part, or under a condition that fails, replaces nothing", () =>
  withExample(async ({ send }) => {
    const etag = (await send("file", { method: "HEAD" })).headers.get("etag");
    const put = async (name, headers) =>
      (await send(name, { method: "PUT", body: "abc", headers })).status;
    assert.equal(await put("file", { "content-range": "bytes 0-2/1000003" }), 400);
    for (const value of ["*", etag, `"other", ${etag}`, `W/${etag}`]) {
      assert.equal(await put("file", { "if-none-match": value }), 412, value);
    }
    for (const value of ['"other"', `W/${etag}`]) {
      assert.equal(await put("file", { "if-match": value }), 412, value);
    }
    assert.equal(await put("missing", { "if-match": "*" }), 412);
    assert.equal((await send("missing")).status, 404);
    assertBytes(await bytesOf(await send("file")), data);

    assert.equal((await send("file", { headers: { "if-none-match": etag } })).status, 304);
    assert.equal((await send("file", { headers: { "if-match": '"other"' } })).status, 412);
    assert.equal(await put("new", { "if-none-match": "*" }), 201);
    assert.equal(await put("file", { "if-match": etag }), 201);
    assert.equal(await (await send("file")).text(), "abc");
  }));

test("an upload that breaks off leaves the older object in place", () =>
  withExample(async ({ send, url }) => {
    const headers = { authorization, "content-length": 500_000 };
    const upload = request(new URL("file", url), { method: "PUT", headers });
    await new Promise((resolve) => upload.write(pattern(300_000, 7), resolve));
    await once(upload.destroy(), "error");
    assertBytes(await bytesOf(await send("file")), data);
  }));

test("a damaged, cut or renamed object never looks like a complete download", () =>
  withExample(async ({ send, bucket }) => {
    const stored = await bytesOf(await bucket.get("file"));
    await bucket.put("renamed", stored);
    assert.equal(await (await send("renamed")).text(), "AUTH_FAILED\n");
    await bucket.put("file", stored.slice(0, -1));
    assert.equal((await send("file")).status, 500);

    stored[500_000] ^= 1;
    await bucket.put("file", stored);
    await assert.rejects(send("file").then(bytesOf), /terminated|fetch failed/);
    const before = await send("file", { headers: { range: "bytes=0-399999" } });
    assertBytes(await bytesOf(before), data.subarray(0, 400_000));
  }));
