import assert from "node:assert/strict";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { env, root, script } from "../../scripts/tools.mjs";
import { generateSecretKey, open } from "../../stream/mod.ts";
import { assertExit, inFolder, runProgram } from "../support/cli.ts";
import { assertBytes, hex, pattern, RUNTIME } from "../support/common.ts";

const key = generateSecretKey();

function withExample(work) {
  return inFolder((folder) => {
    folder.write("key", `${hex(key)}\n`);
    return work(folder, (command, ...names) => {
      const args = [command, ...names.map((name) => folder.path(name))];
      return runProgram(script(RUNTIME, "examples/backup.ts", args).flat(), { cwd: root, env });
    });
  });
}

test("the backup example compresses, seals and restores", () =>
  withExample(async ({ write, read, list }, backup) => {
    for (const data of [pattern(0), pattern(3_000_000)]) {
      write("data", data);
      assertExit(await backup("save", "key", "data", "backup"), 0);
      assert.ok(read("backup").length < 100_000);
      assertBytes(gunzipSync(await open(key, read("backup"), { context: "backup/gzip" })), data);
      assertExit(await backup("restore", "key", "backup", "restored"), 0);
      assertBytes(read("restored"), data);
    }
    assert.deepEqual(list(), ["backup", "data", "key", "restored"]);
  }));

test("a backup or restore that fails leaves the older file, and no other", () =>
  withExample(async ({ write, read, readText, list }, backup) => {
    // Random, so that the backup has several chunks and the first ones open.
    const data = new Uint8Array(4 * 65536);
    for (let i = 0; i < data.length; i += 65536) {
      crypto.getRandomValues(data.subarray(i, i + 65536));
    }
    write("data", data);
    assertExit(await backup("save", "key", "data", "backup"), 0);
    write("backup", read("backup").subarray(0, -1));
    write("older", "intact");
    assertExit(await backup("restore", "key", "backup", "older"), 1, /AUTH_FAILED/);
    assertExit(await backup("save", "key", "missing", "older"), 1, /ENOENT/);
    assert.equal(readText("older"), "intact");
    assert.deepEqual(list(), ["backup", "data", "key", "older"]);
  }));
