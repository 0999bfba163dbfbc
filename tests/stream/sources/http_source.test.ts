import assert from "node:assert/strict";
import { test } from "node:test";
import { httpSource, openSeekable, seal } from "../../../stream/mod.ts";
import { assertBytes, assertFails, pattern } from "../../support/common.ts";
import { collect } from "../../support/streams.ts";

const KEY = pattern(32);
// Only the fetch below ever sees this.
const URL = "http://127.0.0.1/file?token=secret";

/** A fetch that serves ranges of `bytes`. Set `change` to rewrite its answers. */
function server(bytes) {
  const state = { requests: [], change: (answer) => answer };
  state.fetch = (url, init) => {
    state.requests.push({ url, headers: init.headers });
    const [first, last] = init.headers.get("range").match(/\d+/g).map(Number);
    const { body, status, ...headers } = state.change({
      body: bytes.slice(first, last + 1),
      status: 206,
      etag: '"one"',
      "content-range": `bytes ${first}-${last}/${bytes.length}`,
    });
    return Promise.resolve(new Response(body, { status, headers }));
  };
  return state;
}

test("a range of any length is one request, with the caller's headers", async () => {
  const plaintext = new Uint8Array(9 * 2 ** 20).fill(5);
  const { fetch, requests } = server(await seal(KEY, plaintext));
  const source = httpSource(URL, {
    fetch,
    headers: { authorization: "Bearer x" },
  });
  const file = await openSeekable(KEY, source);
  requests.length = 0;
  assertBytes(
    await collect(file.stream({ start: 70000 })),
    plaintext.subarray(70000),
  );
  assert.equal(requests.length, 1);
  assert.equal(requests[0].url, URL);
  assert.equal(requests[0].headers.get("authorization"), "Bearer x");
  assert.match(requests[0].headers.get("range"), /^bytes=65698-/);
});

test("each way in which a server can go wrong has its error", async () => {
  const sealed = await seal(KEY, pattern(5000), { chunkSize: 1024 });
  const state = server(sealed);
  const file = await openSeekable(
    KEY,
    await httpSource(URL, { fetch: state.fetch, retries: 0 }),
  );
  const broken = new ReadableStream({
    pull: (c) => c.error(new TypeError("terminated")),
  });
  const rows = [
    [{ status: 200, body: sealed }, "UNSUPPORTED", /ignored the Range/],
    [{ status: 403 }, "HTTP_ERROR", /403/],
    [{ "content-range": "bytes 146-1185/*" }, "HTTP_ERROR", /Content-Range/],
    [
      { "content-range": `bytes 0-1039/${sealed.length}` },
      "HTTP_ERROR",
      /0-1039/,
    ],
    [
      { "content-range": `bytes 146-145/${sealed.length}` },
      "HTTP_ERROR",
      /146-145/,
    ],
    [{ body: sealed.slice(146, 1000) }, "HTTP_ERROR", /broke off/],
    [{ body: broken }, "HTTP_ERROR", /broke off/],
    [{ body: sealed.slice(146) }, "SIZE_MISMATCH", /asked for 1040/],
    [{ etag: '"two"' }, "SOURCE_CHANGED", /changed/],
    [{ "content-range": "bytes 146-1185/9999" }, "SOURCE_CHANGED", /changed/],
    [{ status: 416 }, "SOURCE_CHANGED", /changed/],
  ];
  for (const [change, ...expected] of rows) {
    state.change = (answer) => ({ ...answer, ...change });
    const error = await assertFails(file.read(0, 10), ...expected);
    assert.doesNotMatch(error.message, /secret/);
  }
  state.change = (answer) => answer;
  assertBytes(await file.read(0, 10), pattern(10));
});

test("an empty object is reported as empty", async () => {
  const fetch = () => Promise.resolve(new Response(null, { status: 416 }));
  await assertFails(
    openSeekable(KEY, httpSource(URL, { fetch })),
    "TRUNCATED",
    /empty/,
  );
});

test("a header that HTTP forbids is refused without being quoted", async () => {
  const headers = { authorization: "Bearer secret\nmore" };
  const fetch = () => assert.fail("no request is made");
  await assertFails(
    () => httpSource(URL, { headers, fetch }),
    "INVALID_ARGUMENT",
    /^(?!.*secret)/s,
  );
});
