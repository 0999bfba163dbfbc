import assert from "node:assert/strict";
import { test } from "node:test";
import { generateKey } from "../../../pkey/mod.ts";
import { identity, openAgeSeekable, recipient, sealAge } from "../../../stream/age/mod.ts";
import { openSeekable, seal } from "../../../stream/mod.ts";
import { rangeResponse } from "../../../stream/sources/range_response.ts";
import { assertBytes, assertFails, pattern } from "../../support/common.ts";

const KEY = pattern(32);
// The length of the examples in RFC 9110, section 14.1.2.
const data = pattern(10_000);
const sealed = (bytes = data) => seal(KEY, bytes, { chunkSize: 1024 });
const opened = async (bytes) => openSeekable(KEY, await sealed(bytes));
const asking = (headers = {}, method = "GET") =>
  new Request("http://127.0.0.1/", { method, headers });
const bytesOf = async (response) => new Uint8Array(await response.arrayBuffer());

test("one range is served with its place and its length", async () => {
  const file = await opened();
  for (
    const [range, first, last] of [
      ["bytes=0-499", 0, 499],
      ["bytes=500-999", 500, 999],
      ["bytes=-500", 9500, 9999],
      ["bytes=9500-", 9500, 9999],
      ["bytes=0-0", 0, 0],
      ["bytes=0-", 0, 9999],
      ["bytes=1023-1024", 1023, 1024],
      ["Bytes= 007-8 ,", 7, 8],
      ["bytes=-10001", 0, 9999],
      [`bytes=9999-${"9".repeat(400)}`, 9999, 9999],
      [`bytes=-${"9".repeat(400)}`, 0, 9999],
    ]
  ) {
    const response = await rangeResponse(asking({ range }), file);
    assert.equal(response.status, 206, range);
    assert.equal(
      response.headers.get("content-range"),
      `bytes ${first}-${last}/10000`,
    );
    assert.equal(response.headers.get("content-length"), `${last - first + 1}`);
    assertBytes(await bytesOf(response), data.subarray(first, last + 1), range);
  }
});

test("a range past the end is 416, and any other kind gets the whole file", async () => {
  const [file, empty] = [await opened(), await opened(pattern(0))];
  for (
    const [served, range] of [[file, "10000-"], [file, "-0"], [
      file,
      `${2 ** 64}-`,
    ], [empty, "0-"]]
  ) {
    const headers = { "cache-control": "max-age=999" };
    const response = await rangeResponse(
      asking({ range: `bytes=${range}` }),
      served,
      { headers },
    );
    assert.equal(response.status, 416, range);
    assert.equal(
      response.headers.get("content-range"),
      `bytes */${served.size}`,
    );
    assert.equal(response.headers.get("cache-control"), "no-store");
  }
  const ignored = [
    "bytes=5-1",
    "bytes=0-0,-1",
    "lines=1-2",
    "bytes=-",
    "bytes=1e3-",
    "bytes=1",
    "",
  ];
  for (
    const [served, range] of [...ignored.map((it) => [file, it]), [
      empty,
      "bytes=-5",
    ]]
  ) {
    const response = await rangeResponse(asking({ range }), served);
    assert.equal(response.status, 200, range);
    assert.equal(response.headers.get("accept-ranges"), "bytes");
    assert.equal(response.headers.get("content-range"), null);
    assert.equal(response.headers.get("content-length"), `${served.size}`);
    assertBytes(await bytesOf(response), data.subarray(0, served.size));
  }
});

test("conditions are evaluated in the standard's order", async () => {
  const file = await opened();
  const [before, then] = [
    "Sun, 06 Nov 1994 08:49:36 GMT",
    "Sun, 06 Nov 1994 08:49:37 GMT",
  ];
  for (
    const [conditions, status, etag = '"a,b"'] of [
      [{ "if-none-match": '"a,b"' }, 304],
      [{ "if-none-match": '"x", W/"a,b"' }, 304],
      [{ "if-none-match": '"a"' }, 304, 'W/"a"'],
      [{ "if-none-match": "*", range: "bytes=99999-" }, 304],
      [{ "if-none-match": '"a", "b"', "if-modified-since": then }, 206],
      [{ "if-modified-since": then }, 304],
      [{ "if-modified-since": "Sunday, 06-Nov-94 08:49:37 GMT" }, 304],
      [{ "if-modified-since": "Sun Nov  6 08:49:37 1994" }, 304],
      [{ "if-modified-since": before }, 206],
      [{ "if-modified-since": "2030" }, 206],
      [{ "if-match": '"x", "a,b"', "if-unmodified-since": before }, 206],
      [{ "if-match": "*" }, 206],
      [{ "if-match": '"x"', "if-none-match": "*" }, 412],
      [{ "if-match": 'W/"a"' }, 412, 'W/"a"'],
      [{ "if-unmodified-since": before }, 412],
      [{ "if-unmodified-since": then }, 206],
      [{ "if-range": '"a,b"' }, 206],
      [{ "if-range": then }, 206],
      [{ "if-range": before }, 200],
      [{ "if-range": '"x"', range: "bytes=99999-" }, 200],
      [{ "if-range": 'W/"a,b"' }, 200],
      [{ "if-range": 'W/"a"' }, 200, 'W/"a"'],
    ]
  ) {
    const request = asking({ range: "bytes=1-2", ...conditions });
    const response = await rangeResponse(request, file, {
      headers: { etag, "last-modified": then },
    });
    assert.equal(response.status, status, JSON.stringify(conditions));
    assert.equal(response.headers.get("etag"), etag);
    assert.equal(
      (await bytesOf(response)).length,
      { 200: 10_000, 206: 2 }[status] ?? 0,
    );
  }
});

test("the default ETag stays with a sealed file and changes with it, in both formats", async () => {
  const key = await generateKey("X25519");
  const etag = async (file) =>
    (await rangeResponse(asking({}, "HEAD"), await file)).headers.get("etag");
  for (
    const [make, open] of [
      [sealed, (bytes) => openSeekable(KEY, bytes)],
      [
        () => sealAge(recipient(key), data),
        (bytes) => openAgeSeekable(identity(key), bytes),
      ],
    ]
  ) {
    const bytes = await make();
    const first = await etag(open(bytes));
    assert.match(first, /^"\w+"$/);
    assert.notEqual(await etag(open(await make())), first);
    const again = await rangeResponse(
      asking({ "if-none-match": first }),
      await open(bytes),
    );
    assert.equal(again.status, 304);
  }
});

test("HEAD has the whole file's headers and reads nothing; other methods are refused", async () => {
  const file = {
    ...await opened(),
    stream: () => assert.fail("nothing is read"),
  };
  const headers = {
    "content-type": "audio/wav",
    "content-length": "1",
    "content-range": "bytes 0-0/1",
  };
  const head = await rangeResponse(
    asking({ range: "bytes=0-1" }, "HEAD"),
    file,
    { headers },
  );
  assert.deepEqual([head.status, head.body], [200, null]);
  assert.deepEqual(Object.keys(headers).map((it) => head.headers.get(it)), [
    "audio/wav",
    "10000",
    null,
  ]);
  assert.match(head.headers.get("cache-control"), /private/);
  const put = await rangeResponse(asking({}, "PUT"), file);
  assert.deepEqual([put.status, put.headers.get("allow")], [405, "GET, HEAD"]);
});

test("`close` closes the file once, however the response ends", async () => {
  const bytes = await sealed();
  bytes[5000] ^= 1;
  const start = { range: "bytes=0-2999" };
  for (
    const [request, use] of [
      [asking(start), bytesOf],
      [asking({}), (response) => assert.rejects(bytesOf(response))],
      [asking({}, "HEAD"), bytesOf],
      [asking({ range: "bytes=99999-" }), bytesOf],
      [asking({ "if-none-match": "*" }), bytesOf],
    ]
  ) {
    let closed = 0;
    const file = {
      ...await openSeekable(KEY, bytes),
      close: () => void closed++,
    };
    await use(await rangeResponse(request, file));
    assert.equal(closed, 0);
    await use(await rangeResponse(request, file, { close: true }));
    assert.equal(closed, 1);
  }
  const file = await opened();
  await assertFails(
    rangeResponse({ headers: {} }, file, { close: true }),
    "INVALID_ARGUMENT",
    /Request/,
  );
  await assertFails(file.read(0, 1), "INVALID_KEY");
});

test("wrong arguments are named", async () => {
  const file = await opened();
  for (
    const [served, options, message] of [
      [Promise.resolve(file), {}, /resolves to, not Promise/],
      [new Blob([]), {}, /openSeekable/],
      [file, { header: {} }, /no option "header"/],
      [file, { close: "yes" }, /close/],
      [file, { headers: { name: "a\nb" } }, /HTTP forbids/],
    ]
  ) {
    await assertFails(
      rangeResponse(asking(), served, options),
      "INVALID_ARGUMENT",
      message,
    );
  }
});
