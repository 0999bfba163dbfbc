import assert from "node:assert/strict";
import { test } from "node:test";
import { httpSource } from "../../../stream/mod.ts";
import { assertBytes, assertFails, pattern } from "../../support/common.ts";

// Only the fetch below ever sees this.
const URL = "http://127.0.0.1/file?token=secret";
const data = pattern(8000);
const never = () => new Promise(() => {});

/** A body that gives `bytes`, and then does `ending` to its controller. */
function body(bytes, ending) {
  const pieces = [bytes];
  const pull = (controller) =>
    pieces.length > 0 ? controller.enqueue(pieces.pop()) : ending(controller);
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

const drop = (controller) => controller.error(new TypeError("terminated"));
const cutAt = (length, ending = drop) => (answer) => ({
  body: body(answer.body.slice(0, length), ending),
});
const refuse = () => Promise.reject(new TypeError(`error sending request for url (${URL})`));

/** A source of `data`. Each of `faults` changes one answer; `asked` has each request's offset. */
async function flaky(faults, options = {}, { fromStart = false } = {}) {
  const asked = [];
  let armed = fromStart;
  async function fetch(_, { headers }) {
    const [first, last] = headers.get("range").match(/\d+/g).map(Number);
    const answer = {
      body: data.slice(first, last + 1),
      status: 206,
      etag: '"v1"',
      "content-range": `bytes ${first}-${Math.min(last, 7999)}/8000`,
    };
    const fault = armed ? faults[asked.push(first) - 1] : undefined;
    const { body: sent, status, ...rest } = {
      ...answer,
      ...await fault?.(answer),
    };
    // A stream made here needs no turn of the event loop, so a busy machine is never a stall.
    const stream = sent.getReader ? sent : body(sent, (controller) => controller.close());
    return new Response(stream, {
      status,
      headers: Object.entries(rest).filter(([, it]) => it),
    });
  }
  const source = await httpSource(URL, { fetch, ...options });
  armed = true;
  return { source, asked };
}

/** Runs `check` on all rows at once, since each spends its time waiting. */
const each = (rows, check) => Promise.all(rows.map((row) => check(...row)));

test("a passing failure is retried from the byte reached", () =>
  each([
    [cutAt(1000), 1100],
    [cutAt(1000, (controller) => controller.close()), 1100],
    [cutAt(1000, never), 1100],
    [
      () => ({
        body: data.slice(100, 300),
        "content-range": "bytes 100-299/8000",
      }),
      300,
    ],
    [never, 100],
    [refuse, 100],
    ...[408, 429, 500, 502, 503, 504].map((
      status,
    ) => [() => ({ status }), 100]),
  ], async (fault, resumedAt) => {
    const { source, asked } = await flaky([fault], { stallTimeout: 200 });
    assertBytes(await source.read(100, 7000), data.subarray(100, 7100));
    assert.deepEqual(asked, [100, resumedAt]);
  }));

test("the first request is retried too", async () => {
  const { source, asked } = await flaky([refuse], {}, { fromStart: true });
  assert.deepEqual([source.size, asked], [8000, [0, 0]]);
});

test("a lasting failure is HTTP_ERROR with any status, and never shows the URL", () =>
  each([
    [() => ({ status: 503 }), 503, 2],
    [() => ({ status: 404 }), 404, 1],
    [() => ({ status: 501 }), 501, 1],
    [() => ({ status: 429, "retry-after": "3600" }), 429, 1],
    [refuse, undefined, 2],
    [never, undefined, 2],
    [cutAt(0), 206, 2],
    [cutAt(1), 206, 2],
    [cutAt(0, never), 206, 2],
  ], async (fault, status, requests) => {
    const { source, asked } = await flaky(Array(9).fill(fault), {
      retries: 1,
      stallTimeout: 100,
    });
    const error = await assertFails(source.read(0, 8000), "HTTP_ERROR");
    assert.deepEqual([error.status, asked.length], [status, requests]);
    assert.doesNotMatch(`${error.stack} ${error.cause?.stack}`, /secret/);
  }));

test("progress earns new retries", async () => {
  const { source, asked } = await flaky(Array(3).fill(cutAt(2000)), {
    retries: 1,
  });
  assertBytes(await source.read(0, 8000), data);
  assert.deepEqual(asked, [0, 2000, 4000, 6000]);
});

test("Retry-After is waited for, in seconds or as a date", () =>
  each([
    [{ "retry-after": "1" }],
    [{
      "retry-after": "Sun, 06 Nov 1994 08:49:38 GMT",
      date: "Sun, 06 Nov 1994 08:49:37 GMT",
    }],
  ], async (headers) => {
    // A timer that is set first, for less time, fires first on any machine.
    let waited = false;
    const busy = () => (setTimeout(() => waited = true, 900), { status: 503, ...headers });
    const { source } = await flaky([busy]);
    assertBytes(await source.read(0, 5), data.subarray(0, 5));
    assert.ok(waited);
  }));

test("a read resumes only in the same version, and W/ makes no other", () =>
  each(
    [[{ etag: 'W/"v1"' }], [{ etag: '"v2"' }, true], [{ etag: null }, true]],
    async (change, differs) => {
      const { source } = await flaky([cutAt(1000), () => change]);
      if (differs) await assertFails(source.read(0, 8000), "SOURCE_CHANGED");
      else assertBytes(await source.read(0, 8000), data);
    },
  ));

test("a 200 is accepted only for the whole of the same object", async () => {
  const whole = (change) => () => ({
    status: 200,
    body: data,
    "content-range": null,
    ...change,
  });
  const read = async (change, ...range) => (await flaky([whole(change)])).source.read(...range);
  assertBytes(await read({}, 0, 8000), data);
  assertBytes(
    await read({ "content-length": "8000", etag: 'W/"v1"' }, 0, 8000),
    data,
  );
  await assertFails(read({}, 0, 7999), "UNSUPPORTED");
  await assertFails(read({}, 1, 7999), "UNSUPPORTED");
  await assertFails(read({ etag: '"v2"' }, 0, 8000), "SOURCE_CHANGED");
  await assertFails(
    read({ "content-length": "8001" }, 0, 8000),
    "SOURCE_CHANGED",
  );
});

test("TRUNCATED is for an object that is really short", async () => {
  await assertFails((await flaky([])).source.read(7990, 20), "TRUNCATED");
});

test("a slow reader is no stall", async () => {
  const { source, asked } = await flaky([], { stallTimeout: 50 });
  const stream = await source.stream(0, 8000);
  await new Promise((resolve) => setTimeout(resolve, 120));
  assertBytes(new Uint8Array(await new Response(stream).arrayBuffer()), data);
  assert.deepEqual(asked, [0]);
});

test("an abort ends any wait with its reason", () =>
  each(
    [[never], [cutAt(10, never)], [
      () => ({ status: 503, "retry-after": "50" }),
    ]],
    async (fault) => {
      const { source, asked } = await flaky([fault], { stallTimeout: 1e6 });
      const [controller, reason] = [
        new AbortController(),
        new TypeError("stop"),
      ];
      setTimeout(() => controller.abort(reason), 20);
      assert.equal(
        await source.read(0, 99, { signal: controller.signal }).catch((it) => it),
        reason,
      );
      assert.equal(asked.length, 1);
    },
  ));

test("an error of the caller's own fetch passes through at once", async () => {
  const own = new Error("the token has expired");
  const { source, asked } = await flaky([() => Promise.reject(own)]);
  assert.equal(await source.read(0, 5).catch((error) => error), own);
  assert.equal(asked.length, 1);
});

test("a wrong URL or limit is refused before any request", async () => {
  await assertFails(
    httpSource("http://[secret"),
    "INVALID_ARGUMENT",
    /^(?!.*secret)/,
  );
  for (
    const options of [{ retries: -1 }, { stallTimeout: 0 }, {
      stallTimeout: 2 ** 31,
    }]
  ) {
    await assertFails(
      flaky([], options),
      "INVALID_ARGUMENT",
      /retries|stallTimeout/,
    );
  }
});
