// sealkit worker and --queue, with a real Redis and a real MinIO.
import { Queue, QueueEvents } from "bullmq";
import { Redis } from "ioredis";
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";
import { Messages } from "../../queue/messages.ts";
import { runWorker, treeQueue } from "../../queue/mod.ts";
import { open } from "../../stream/mod.ts";
import { assertExit, commandLine, KEY, startProgram, until, withKey } from "../support/cli.ts";
import { assertBytes, assertFails, hex, pattern } from "../support/common.ts";
import { harvest, plant, TREE } from "../support/trees.ts";
import { awsVariables, freePort, withRedis, withStore } from "./hosts/servers.ts";
import { withProxy } from "./hosts/store_proxy.ts";

const [QUEUE_KEY, NEW_KEY] = [pattern(32, 9), pattern(32, 1)];

/** `start(line, runtime)` runs the command with the queue's flags; `worker` waits until it listens. */
const withQueue = (env, work) =>
  withRedis((redis) =>
    withKey(async (folder) => {
      folder.write("queue.key", hex(QUEUE_KEY));
      folder.write("new", hex(NEW_KEY));
      const started = [];
      function start(line, runtime) {
        const args = `${line} --queue ${redis.url} --queue-key queue.key`.split(" ");
        const program = startProgram(commandLine(args, { runtime }), { cwd: folder.path(), env });
        program.kill = (signal) => program.child.kill(signal);
        program.said = "";
        program.child.stderr.on("data", (piece) => program.said += piece);
        return started[started.push(program) - 1];
      }
      async function worker(keys, runtime) {
        const program = start(`worker ${keys}`, runtime);
        await until(() => program.said);
        assert.match(program.said, /listening/);
        return program;
      }
      try {
        await work({ ...folder, redis, start, worker });
      } finally {
        for (const { child, kill } of started) {
          if (child.exitCode === null && !child.signalCode) kill("SIGKILL");
        }
      }
    })
  );

test("three runtimes share a tree; one worker is killed, Redis restarts, and every object is whole", () =>
  withStore(
    "minio",
    (store) =>
      withProxy(
        store,
        (proxy) =>
          withQueue(awsVariables(proxy.options), async ({ path, redis, start, worker }) => {
            const small = Array.from(
              { length: 150 },
              (_, i) => [`dir${i % 7}/file ${i}`, pattern(i * 99, i)],
            );
            const files = { ...Object.fromEntries(small), "a large one": pattern(70e6) };
            plant(path("in"), files);
            const workers = await Promise.all(
              ["deno", "bun", "node"].map((it) => worker("-k key --to-key new --jobs 2", it)),
            );
            let puts = 0;
            proxy.fault = async ({ kind }) => {
              const count = kind === "PUT" ? ++puts : 0;
              if (count === 20) {
                workers[1].kill("SIGKILL");
              }
              if (count === 80) await redis.restart();
            };
            assertExit(await start("seal --recursive -o s3://bucket/out in").done, 0);
            assert.equal(proxy.sent.size >= 9, true);
            proxy.assertOneContentEach();
            assert.match(
              assertExit(await start("verify --recursive s3://bucket/out").done, 0).text,
              /^151 files/,
            );
            for (const _turn of [1, 2]) {
              assertExit(await start("rewrap --recursive --in-place s3://bucket/out").done, 0);
            }
            for (const [name, data] of Object.entries(files)) {
              assertBytes(await open(NEW_KEY, await store.get(`out/${name}.sealed`)), data, name);
            }
          }),
      ),
  ));

test("a dead worker's job is taken over, and SIGTERM lets a worker finish what it holds", () =>
  withStore(
    "minio",
    (store) =>
      withProxy(
        store,
        (proxy) =>
          withQueue(awsVariables(proxy.options), async ({ path, start, worker }) => {
            plant(path("in"), { only: "one" });
            const first = await worker("-k key", "bun");
            let second;
            proxy.fault = async ({ kind }) => {
              if (kind !== "PUT") {
                return;
              }
              if (second) return void (await second).kill("SIGTERM");
              first.kill("SIGKILL");
              second = worker("-k key", "node");
              return "drop";
            };
            assert.match(
              assertExit(await start("seal --recursive -o s3://bucket/out in").done, 0).text,
              /^1 file sealed/,
            );
            assertExit(await (await second).done, 0);
            assert.equal((await open(KEY, await store.get("out/only.sealed"))).length, 3);
          }),
      ),
  ));

test("Redis sees no name and no key, a foreign job is refused, and a failed file is named", () =>
  withQueue({}, async ({ path, redis, start, worker }) => {
    plant(path("in"), TREE);
    const connection = new Redis(redis.url, { maxRetriesPerRequest: null });
    const monitor = await connection.monitor();
    let seen = "";
    monitor.on("monitor", (_time, args) => seen += args.join(" "));
    const name = `${await new Messages(QUEUE_KEY).queueName()}-seal`;
    const [queue, events] = [
      new Queue(name, { connection }),
      new QueueEvents(name, { connection }),
    ];
    try {
      const program = await worker("-k key");
      assertExit(await start("seal --recursive -o sealed in").done, 0);
      fs.appendFileSync(path("sealed/a.txt.sealed"), "x");
      assertExit(await start("open --recursive -o out sealed").done, 1, /a\.txt/);
      const { "a.txt": _, ...rest } = TREE;
      assert.deepEqual(harvest(path("out")), rest);
      assert.match(seen, /sealed/);
      for (const text of ["a.txt", "deep/", path(), hex(KEY), hex(QUEUE_KEY)]) {
        assert.ok(!seen.includes(text), text);
      }

      const sealed = await new Messages(NEW_KEY).seal("job", "j1", { step: "files" });
      const job = await queue.add("job", { sealed }, { jobId: "j1" });
      await assert.rejects(job.waitUntilFinished(events), /not sealed under this queue key/);
      await until(() => /was refused/.test(program.said));
    } finally {
      await Promise.all([queue.close(), events.close()]);
      monitor.disconnect();
      connection.disconnect();
    }
  }));

test("no Redis, no worker, and a worker without the keys are each said", () =>
  withQueue({}, async ({ path, redis }) => {
    plant(path("in"), { "a.sealed": "" });
    const nowhere = `redis://127.0.0.1:${await freePort()}`;
    await assertFails(
      treeQueue(QUEUE_KEY, nowhere).verifyTree(path("in")),
      "HTTP_ERROR",
      /cannot reach Redis/,
    );
    await assertFails(
      runWorker(QUEUE_KEY, nowhere, { sealKeys: KEY }),
      "HTTP_ERROR",
      /cannot reach Redis/,
    );
    const stop = new AbortController();
    const working = runWorker(QUEUE_KEY, redis.url, { sealKeys: KEY }, { signal: stop.signal });
    const queue = treeQueue(QUEUE_KEY, redis.url, { timeout: 3000 });
    await assertFails(
      queue.verifyTree(path("in")),
      "HTTP_ERROR",
      /no worker with .* a key to open with/,
    )
      .finally(() => stop.abort());
    assert.deepEqual(await working, { jobs: 0 });
  }));
