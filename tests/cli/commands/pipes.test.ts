import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect, seal } from "../../../stream/mod.ts";
import { assertExit, KEY, until, withKey } from "../../support/cli.ts";
import { assertBytes, hex, pattern } from "../../support/common.ts";

test("a pipe round-trips with no size stated, empty or not", () =>
  withKey(async ({ ok }) => {
    for (const size of [0, 4_000_000]) {
      const { stdout } = await ok(["seal", "-k", "key", "-o", "-", "-"], { input: pattern(size) });
      assert.equal((await inspect(stdout)).size, undefined);
      assertBytes((await ok(["open", "-k", "key"], { input: stdout })).stdout, pattern(size));
    }
  }));

test("a slow reader gets every byte", () =>
  withKey(async ({ shell, write, read }) => {
    write("sealed", await seal(KEY, pattern(5_000_000)));
    const reader = "{ dd bs=1 count=1; sleep 0.3; dd bs=512; } > out 2> /dev/null";
    assertExit(await shell(`sealkit open -k key sealed | ${reader}`), 0, /^$/);
    assertBytes(read("out"), pattern(5_000_000));
  }));

test("a reader that quits stops an endless job, quietly and with 3", () =>
  withKey(async ({ shell }) => {
    const script = '{ sealkit seal -k key < /dev/zero; echo "status $?" >&2; } | head -c 10';
    assert.equal((await shell(script)).stderr, "status 3\n");
  }));

test("finished chunks are delivered while the source stalls", () =>
  withKey(async ({ start }) => {
    const sealed = await seal(KEY, pattern(5000), { chunkSize: 1024 });
    const { child, done } = start(["open", "-k", "key"]);
    let received = 0;
    child.stdout.on("data", (piece) => received += piece.length);
    child.stdin.write(sealed.subarray(0, 146 + 2 * 1040));
    await until(() => received === 2048);
    child.stdin.end(sealed.subarray(146 + 2 * 1040));
    assertBytes(assertExit(await done, 0).stdout, pattern(5000));
  }));

test("a refusal, or a header that has been shown, does not wait for a stalled source", () =>
  withKey(async ({ start, write, shell }) => {
    write("other", hex(pattern(32, 1)));
    const head = (await seal(KEY, pattern(5000))).subarray(0, 1000);
    for (const [args, status] of [[["open", "-k", "other"], 1], [["inspect"], 0]]) {
      const { child, done } = start(args);
      child.stdin.write(head);
      await until(() => child.exitCode !== null).finally(() => child.stdin.end());
      assertExit(await done, status);
    }
    write("head", head);
    const fifo = "mkfifo pipe; exec 3<> pipe; cat head >&3; sealkit open -k other pipe";
    assertExit(await shell(fifo), 1, /wrong key/);
  }));

test("standard output gets the chunks before a damaged one, and none of it", () =>
  withKey(async ({ run, write }) => {
    const sealed = await seal(KEY, pattern(3_000_000));
    sealed[146 + 40 * 65552] ^= 1;
    write("sealed", sealed);
    const { stdout } = assertExit(await run(["open", "-k", "key", "sealed"]), 1, /chunk 40/);
    assertBytes(stdout, pattern(40 * 65536));
  }));
