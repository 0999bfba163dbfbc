import assert from "node:assert/strict";
import { renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { generateSecretKey, httpSource, openSeekable, seal } from "../../stream/mod.ts";
import { assertBytes, assertFails, pattern } from "../support/common.ts";
import { collect } from "../support/streams.ts";
import { withNginx } from "./hosts/nginx.ts";

const CHUNK = 65536;
const SEALED_CHUNK = CHUNK + 16;
const key = generateSecretKey();
const data = pattern(200 * CHUNK + 123);

/** Runs `work` on an nginx that serves `data`, sealed. */
function serving(directives, work) {
  return withNginx(directives, async ({ folder, url, requests }) => {
    const path = `${folder}/file.sealed`;
    writeFileSync(path, await seal(key, data));
    const open = (options) => openSeekable(key, httpSource(`${url}/file.sealed`, options));
    await work({ path, open, requests });
  });
}

test("nginx: a read is one request for the chunks that it needs", () =>
  serving("", async ({ open, requests }) => {
    const file = await open();
    assert.equal(file.size, data.length);
    const opening = await requests();
    // The size, the header and the last chunk.
    assert.deepEqual(opening.map(({ status }) => status), [206, 206, 206]);
    assert.ok(opening.reduce((sum, { bytes }) => sum + bytes, 0) < SEALED_CHUNK);

    for (
      const [offset, length, chunks] of [
        [0, 1, 1],
        [7 * CHUNK + 5, 1024, 1],
        [8 * CHUNK - 512, 1024, 2],
        [3 * CHUNK, CHUNK, 1],
        [CHUNK + 1, 150 * CHUNK, 151],
      ]
    ) {
      assertBytes(await file.read(offset, length), data.subarray(offset, offset + length));
      assert.deepEqual(await requests(), [{ status: 206, bytes: chunks * SEALED_CHUNK }]);
    }
    assertBytes(await collect(file.stream()), data);
    assert.deepEqual(await requests(), [{ status: 206, bytes: data.length + 201 * 16 }]);
    assert.equal((await file.read(data.length, 10)).length, 0);
    assert.deepEqual(await requests(), []);
  }));

test("nginx: reads run at once, and a cancelled one does not disturb the next", () =>
  serving("", async ({ open, requests }) => {
    const file = await open();
    await requests();
    await Promise.all(Array.from({ length: 32 }, async (_, i) => {
      const offset = i * 400_009;
      assertBytes(await file.read(offset, 70_000), data.subarray(offset, offset + 70_000));
    }));
    assert.equal((await requests()).length, 32);

    const reader = file.stream().getReader();
    await reader.read();
    await reader.cancel();
    assertBytes(await file.read(data.length - 200, 1000), data.subarray(-200));
  }));

test("nginx: the caller's headers and fetch are used for every request", () =>
  serving('if ($http_authorization != "Bearer t") { return 403; }', async ({ open }) => {
    await assertFails(open(), "HTTP_ERROR", /403/);
    let calls = 0;
    const file = await open({
      headers: { authorization: "Bearer t" },
      fetch: (url, init) => (calls++, fetch(url, init)),
    });
    assertBytes(await file.read(5, 5), data.subarray(5, 10));
    assert.equal(calls, 4);
  }));

test("nginx: a server that ignores Range is named as the cause", () =>
  serving("max_ranges 0;", ({ open }) => assertFails(open(), "UNSUPPORTED", /ignored the Range/)));

test("nginx: a server that compresses its answers still serves ranges", () =>
  serving("gzip on; gzip_types *;", async ({ open }) => {
    assertBytes(await (await open()).read(CHUNK - 1, 2), data.subarray(CHUNK - 1, CHUNK + 1));
  }));

for (const directives of ["", "etag off;"]) {
  test(`nginx: an object replaced between requests is noticed (${directives || "etag on;"})`, () =>
    serving(directives, async ({ path, open }) => {
      for (const next of [pattern(data.length, 1), pattern(5 * CHUNK), pattern(0)]) {
        const file = await open();
        // nginx's validators hold the time to the second.
        const time = 1_000_000 + next.length;
        writeFileSync(`${path}.new`, await seal(key, next));
        utimesSync(`${path}.new`, time, time);
        renameSync(`${path}.new`, path);
        await assertFails(file.read(4 * CHUNK, 10), "SOURCE_CHANGED");
        assertBytes(await (await open()).read(0, 10), next.subarray(0, 10));
      }
    }));
}

test("nginx: a replacement that the server's validators miss fails its tag", () =>
  serving("", async ({ path, open }) => {
    utimesSync(path, 1000, 1000);
    const file = await open();
    writeFileSync(path, await seal(key, pattern(data.length, 1)));
    utimesSync(path, 1000, 1000);
    await assertFails(file.read(0, 10), "AUTH_FAILED");
  }));

test("nginx: an object that is cut, emptied or deleted", () =>
  serving("", async ({ path, open }) => {
    const file = await open();
    writeFileSync(path, (await seal(key, data)).subarray(0, 3 * CHUNK));
    await assertFails(open(), "TRUNCATED");
    writeFileSync(path, "");
    await assertFails(open(), ["TRUNCATED", "MALFORMED"], /empty/);
    rmSync(path);
    await assertFails(file.read(0, 10), "HTTP_ERROR", /404/);
  }));
