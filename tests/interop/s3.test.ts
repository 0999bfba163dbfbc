// sealkit/s3 and trees of objects, against real stores.
import assert from "node:assert/strict";
import { test } from "node:test";
import { openTree, rewrapTree, sealTree, verifyTree } from "../../file/mod.ts";
import { openObject, rewrapObject, s3Object, sealObject } from "../../s3/mod.ts";
import { open, openSeekable, seal } from "../../stream/mod.ts";
import { drain, FIRST_PART, KEY, SMALL } from "../s3/memory_store.ts";
import { inFolder } from "../support/cli.ts";
import { assertBytes, assertFails, pattern } from "../support/common.ts";
import { harvest, plant, TREE } from "../support/trees.ts";
import { withStore } from "./hosts/servers.ts";
import { withProxy } from "./hosts/store_proxy.ts";

const DATA = pattern(12_000_000);
const NEW_KEY = pattern(32, 1);
const at = (name, { options }, more) => s3Object(`s3://bucket/${name}`, { ...options, ...more });

for (const kind of ["minio", "garage"]) {
  test(`${kind}: sizes around a chunk and a part, names, and what exists already`, () =>
    withStore(kind, async (store) => {
      for (
        const size of [0, 65535, 65537, FIRST_PART + 1, FIRST_PART + 65537, 2 * FIRST_PART + 65536]
      ) {
        const [data, object] = [DATA.subarray(0, size), at(size, store)];
        await sealObject(KEY, size % 2 ? new Blob([data]).stream() : data, object, SMALL);
        assertBytes(await open(KEY, await store.get(`${size}`)), data);
        assertBytes(await drain(await openObject(KEY, object, SMALL)), data);
        await assertFails(sealObject(KEY, data, object, SMALL), "ALREADY_EXISTS");
      }
      for (const name of ["a b+c", "100%25 & ?#=<x>", "ü/😀", "..x/y..", "(it's)*!"]) {
        await sealObject(KEY, name, at(name, store));
        assert.equal(new TextDecoder().decode(await open(KEY, await store.get(name))), name);
      }
      const missing = await assertFails(openObject(KEY, at("none", store)), "HTTP_ERROR");
      assert.deepEqual([missing.status, missing.s3Code], [404, "NoSuchKey"]);
      const credentials = () =>
        Promise.resolve({ ...store.options.credentials, secretAccessKey: "wrong" });
      assert.equal(
        (await assertFails(sealObject(KEY, "", at("x", store, { credentials })), "HTTP_ERROR"))
          .status,
        403,
      );
      assert.equal(await store.uploads(), 0);
    }));

  test(`${kind}: rewrap sends one part and keeps the metadata`, () =>
    withStore(kind, (store) =>
      withProxy(store, async (proxy) => {
        const headers = { "content-type": "video/mp4", "x-amz-meta-owner": "ops" };
        await store.raw("/a%20b", { method: "PUT", body: await seal(KEY, DATA), headers });
        await rewrapObject(KEY, NEW_KEY, at("a b", proxy), SMALL);
        await rewrapObject(NEW_KEY, [KEY, NEW_KEY], at("a b", proxy), SMALL);
        assert.equal(proxy.sent.size, 2);
        const stored = await store.raw("/a%20b");
        assertBytes(await open(KEY, stored.bytes), DATA);
        for (const name in headers) assert.equal(stored.headers.get(name), headers[name]);
      })));

  test(`${kind}: drops, stalls, 503 and an error inside a 200 do no harm`, () =>
    withStore(kind, (store) =>
      withProxy(store, async (proxy) => {
        const due = {
          create: ["busy"],
          part: ["drop", "busy", "loseReply"],
          list: ["drop"],
          complete: ["errorIn200", "loseReply"],
          HEAD: ["stall"],
        };
        proxy.fault = ({ kind }) => due[kind]?.shift();
        const object = at("name", proxy, { stallTimeout: 2000 });
        const resume = { load() {}, save() {}, remove() {} };
        await sealObject(KEY, DATA, object, { ...SMALL, resume });
        proxy.assertOneContentEach();
        due.GET = ["busy", "cutBody", "drop", "cutBody"];
        assertBytes(await drain(await openObject(KEY, object, SMALL)), DATA);
        assert.deepEqual(Object.values(due).flat(), []);
        const file = await openSeekable(KEY, object);
        await sealObject(KEY, DATA, object, { overwrite: true });
        await assertFails(file.read(11e6, 1), "SOURCE_CHANGED");
      })));

  test(`${kind}: a tree goes into a bucket, on to another prefix, and back`, () =>
    withStore(kind, (store) =>
      inFolder(async ({ path }) => {
        const s3 = { s3: store.options, context: (name) => name };
        plant(path("in"), TREE);
        assert.equal((await sealTree(KEY, path("in"), "s3://bucket/one", s3)).done, 4);
        assert.equal((await sealTree(KEY, path("in"), "s3://bucket/one/", s3)).existing, 4);
        assert.equal((await rewrapTree(KEY, NEW_KEY, "s3://bucket/one", s3)).done, 4);
        assert.equal((await rewrapTree(KEY, NEW_KEY, "s3://bucket/one", s3)).failed, 0);
        assert.equal((await verifyTree(NEW_KEY, "s3://bucket/one", s3)).done, 4);
        await openTree(NEW_KEY, "s3://bucket/one", "s3://bucket/one-plain", s3);
        assert.equal(
          new TextDecoder().decode(await store.get("one-plain/deep/er/b c+%&.txt")),
          "second",
        );
        await openTree(NEW_KEY, "s3://bucket/one", path("out"), s3);
        assert.deepEqual(harvest(path("out")), TREE);
        await assertFails(
          sealTree(KEY, "s3://bucket/one", "s3://bucket/one/in", s3),
          "INVALID_ARGUMENT",
        );
      })));
}

test("a listing of many pages is read to its end, and no name in it leads outside the folder", () =>
  inFolder(async ({ path, list }) => {
    const sealed = await seal(KEY, "x");
    const pages = [["p/../out.sealed", "p//etc/x.sealed"], ["p/a/../../b.sealed", "p/good.sealed"]];
    function fetch(address) {
      const query = new URL(address).searchParams;
      const headers = {
        etag: '"1"',
        "content-range": `bytes 0-${sealed.length - 1}/${sealed.length}`,
      };
      if (!query.has("list-type")) {
        return Promise.resolve(new Response(sealed, { status: 206, headers }));
      }
      const page = Number(query.get("continuation-token"));
      const names = pages[page].map((name) =>
        `<Contents><Key>${name}</Key><Size>${sealed.length}</Size></Contents>`
      );
      const more = `<IsTruncated>${
        page === 0
      }</IsTruncated><NextContinuationToken>1</NextContinuationToken>`;
      return Promise.resolve(
        new Response(`<ListBucketResult>${more}${names.join("")}</ListBucketResult>`),
      );
    }
    const s3 = {
      endpoint: "https://store.test",
      credentials: { accessKeyId: "a", secretAccessKey: "b" },
      fetch,
    };
    const { summary } = await openTree(KEY, "s3://bucket/p", path("to"), { s3 }).catch((error) =>
      error
    );
    assert.deepEqual([summary.done, summary.failed], [1, 3]);
    assert.deepEqual([list(), harvest(path("to"))], [["to"], { good: "x" }]);
  }));
