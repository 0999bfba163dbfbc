// s3:// in the command, a resume on another runtime, the released reader, and hosts without Node.
import assert from "node:assert/strict";
import { execSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { open } from "../../stream/mod.ts";
import { assertExit, commandLine, KEY, runProgram, startProgram, withKey } from "../support/cli.ts";
import { assertBytes, hex, pattern } from "../support/common.ts";
import { ROOT } from "../support/vectors.ts";
import { bundle } from "./hosts/bundle.ts";
import { withBrowser } from "./hosts/chromium.ts";
import { awsVariables, withStore } from "./hosts/servers.ts";
import { withProxy } from "./hosts/store_proxy.ts";
import { withWorker } from "./hosts/workerd.ts";

const DATA = pattern(22_000_000);
const RELEASE = "0c87394";
const words = (line) => line.split(" ");

/** A folder with `key` and `data`, a store behind the proxy, and the command pointed at that. */
const withAll = (kind, work) =>
  withStore(kind, (store) =>
    withProxy(store, (proxy) =>
      withKey((folder) => {
        const settings = { cwd: folder.path(), env: awsVariables(proxy.options) };
        const start = (line, runtime) =>
          startProgram(commandLine(words(line), { runtime }), settings);
        const run = (line, more) =>
          runProgram(commandLine(words(line), more), { ...settings, ...more });
        folder.write("data", DATA);
        return work({
          ...folder,
          store,
          proxy,
          start,
          run,
          ok: async (...args) => assertExit(await run(...args), 0),
        });
      })));

test("s3:// stands wherever a path does", () =>
  withAll("minio", async ({ ok, run, read, write, store }) => {
    await ok("seal -k key -o s3://bucket/a --jobs 2", { input: DATA });
    assertExit(await run("seal -k key -o s3://bucket/a data"), 2, /already exists/);
    await ok("open -k key -o copy s3://bucket/a");
    assertBytes(read("copy"), DATA);
    assertBytes(
      (await ok("open -k key --range 9000000-9000009 s3://bucket/a")).stdout,
      DATA.subarray(9e6, 9e6 + 10),
    );
    assert.match((await ok("inspect s3://bucket/a")).text, /aes-256-gcm/i);
    write("new", hex(pattern(32, 1)));
    await ok("rewrap -k key --to-key new --in-place s3://bucket/a");
    assertExit(await run("verify -k key s3://bucket/a"), 1);
    await ok("rewrap -k new --to-key key -o s3://bucket/b s3://bucket/a");
    await ok("open -k key -o s3://bucket/plain s3://bucket/b");
    assertBytes(await store.get("plain"), DATA);
    await ok("seal -k key --resume plan -o s3://bucket/c s3://bucket/plain");
    await ok("verify -k key s3://bucket/c");
    await ok("keygen --type x25519 -o age");
    await ok("seal -k age --format age -o s3://bucket/d data");
    await ok("verify -k age s3://bucket/d");
    assertExit(await run("open -k key -o none s3://bucket/none"), 3, /404 NoSuchKey/);
    assertExit(await run("seal -k key --resume plan -o s3://bucket/e", { input: DATA }), 2);
  }));

test("Ctrl-C aborts an upload that cannot be resumed", () =>
  withAll("minio", async ({ start, proxy, store }) => {
    const { child, done } = start("seal -k key -o s3://bucket/a data");
    proxy.fault = ({ part }) => part === 2 && child.kill("SIGINT") && "stall";
    assert.equal((await done).signal, "SIGINT");
    assert.equal(await store.uploads(), 0);
    await assert.rejects(store.get("a"), /404/);
  }));

for (const kind of ["minio", "garage"]) {
  test(`${kind}: killed at each step, the same line goes on, on another runtime`, () =>
    withAll(kind, async ({ start, ok, run, proxy, store, list, mode, write }) => {
      const line = "seal -k key --resume plan --part-size 5M --jobs 2 -o s3://bucket/a data";
      const deaths = [
        ["node", ({ part }) => part === 1, "drop"],
        ["deno", ({ part }) => part === 3, "loseReply"],
        ["bun", ({ part }) => part === 5, "drop"],
        ["node", ({ kind }) => kind === "complete", "drop"],
        ["bun", ({ kind }) => kind === "complete", "loseReply"],
      ];
      for (const [runtime, isDue, fault] of deaths) {
        const { child, done } = start(line, runtime);
        proxy.fault = (request) => isDue(request) && (child.kill("SIGKILL"), fault);
        assert.equal((await done).signal, "SIGKILL", (await done).stderr);
        proxy.fault = () => {};
        assert.equal(mode("plan"), 0o600);
        if (runtime !== "deno") continue;
        write("data", pattern(DATA.length, 1));
        assertExit(await run(line), 3, /not the one that was planned/);
        write("data", DATA);
      }
      await ok(line, { runtime: "deno" });
      assert.deepEqual(list(), ["data", "key"]);
      assert.equal(proxy.sent.size, 5);
      proxy.assertOneContentEach();
      assertBytes(await open(KEY, await store.get("a")), DATA);
      assert.equal(await store.uploads(), 0);
    }));
}

const shallow = spawnSync("git", ["cat-file", "-e", RELEASE], { cwd: ROOT }).status !== 0;
test(`the reader of ${RELEASE} opens the objects${shallow ? ": not in this clone" : ""}`, {
  skip: shallow,
}, () =>
  withAll("minio", async ({ ok, store, path, write, read }) => {
    execSync(`git archive --prefix=released/ ${RELEASE} | tar -xC "${path()}"`, { cwd: ROOT });
    fs.symlinkSync(`${ROOT}/node_modules`, path("released/node_modules"));
    for (
      const line of [
        "seal -k key -o s3://bucket/a data",
        "seal -k key -f --resume plan -o s3://bucket/a data",
        "rewrap -k key --to-key key --in-place s3://bucket/a",
      ]
    ) {
      await ok(line);
      write("object", await store.get("a"));
      assertExit(
        await runProgram(words("bun released/cli/main.ts open -k key -f -o out object"), {
          cwd: path(),
        }),
        0,
      );
      assertBytes(read("out"), DATA);
    }
  }));

const JOB = `
  import { openObject, rewrapObject, s3Object, sealObject } from "sealkit/s3";
  export async function job(name, options) {
    const [old, key] = [new Uint8Array(32), Uint8Array.from(${JSON.stringify([...KEY])})];
    const data = new Uint8Array(${DATA.length}).map((_, i) => i % 251);
    const object = s3Object("s3://bucket/" + name, options);
    await sealObject(old, new Blob([data]).stream(), object);
    await rewrapObject(old, key, object);
    const opened = new Uint8Array(await new Response(await openObject(key, object)).arrayBuffer());
    return opened.length === data.length && opened.every((byte, i) => byte === data[i]);
  }
  export default { fetch: async (request) => Response.json(await job("worker", await request.json())) };`;

test("Chromium and workerd seal, rewrap and open an object", () =>
  withAll("minio", async ({ store, proxy }) => {
    const script = await bundle(JOB);
    await withBrowser({ "/": "<!doctype html>", "/job.js": script }, async (browser, port) => {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${port}/`);
      assert.equal(
        await page.evaluate(
          `import("/job.js").then(({ job }) => job("page", ${JSON.stringify(proxy.options)}))`,
        ),
        true,
      );
    });
    const outboundService = {
      external: { address: new URL(proxy.options.endpoint).host, http: {} },
    };
    await withWorker(
      script.replace(/,\s*job\s*\};\s*$/, "};"),
      { outboundService },
      async (worker) => {
        const init = { method: "POST", body: JSON.stringify(proxy.options) };
        assert.equal(await (await worker.dispatchFetch("http://localhost/", init)).text(), "true");
      },
    );
    for (const name of ["page", "worker"]) {
      assertBytes(await open(KEY, await store.get(name)), DATA);
    }
  }));

const unasked = !process.env.SEALKIT_HUGE;
test(
  `an object past 4 GiB${unasked ? ": only with SEALKIT_HUGE=1" : ""}`,
  { skip: unasked },
  () =>
    withStore("minio", (store) =>
      withKey(async ({ ok, path, write }) => {
        const env = awsVariables(store.options);
        write("data", "");
        fs.truncateSync(path("data"), 2 ** 32 + 9);
        fs.appendFileSync(path("data"), "the end");
        await ok(words("seal -k key --resume plan -o s3://bucket/a data"), { env });
        await ok(words("verify -k key s3://bucket/a"), { env });
        assert.equal(
          (await ok(words(`open -k key --range ${2 ** 32 + 9}- s3://bucket/a`), { env })).text,
          "the end",
        );
      })),
);
