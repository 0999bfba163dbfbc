import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";
import { openTree, rewrapTree, sealTree, verifyTree } from "../../file/mod.ts";
import { pathSteps } from "../../file/tree/names.ts";
import { generateKey } from "../../pkey/mod.ts";
import { identity, open, recipient, seal } from "../../stream/mod.ts";
import { inFolder, KEY } from "../support/cli.ts";
import { assertBytes, assertFails, pattern, text } from "../support/common.ts";
import { harvest, plant, TREE } from "../support/trees.ts";

const NEW_KEY = pattern(32, 1);
const counts = (given) => ({ done: 0, existing: 0, skipped: 0, failed: 0, ...given });
const countsOf = ({ bytes: _, ...rest }) => rest;

/** Runs `work` with {@link TREE} in `src`, sealed in `sealed`. */
const withTree = (work, options) =>
  inFolder(async (folder) => {
    plant(folder.path("src"), TREE);
    await sealTree(KEY, folder.path("src"), folder.path("sealed"), options);
    await work(folder);
  });

/** The files that failed in a run, with their errors' messages. */
async function failures(run) {
  const failed = {};
  const onFile = ({ name, error }) => error && (failed[name] = error.message);
  await assertFails(run({ onFile }), "INCOMPLETE");
  return failed;
}

test("a tree is mirrored, and comes back with private modes, in both formats", () =>
  withTree(async ({ path, read, mode }) => {
    assertBytes(await open(KEY, read("sealed/a.txt.sealed")), text("first"));
    assert.deepEqual(
      await openTree(KEY, path("sealed"), path("out")),
      counts({ done: 4, bytes: 4 * 162 + 12 }),
    );
    assert.deepEqual(harvest(path("out")), TREE);
    assert.deepEqual([mode("out/deep"), mode("out/a.txt")], [0o700, 0o600]);
    const key = await generateKey("X25519");
    await sealTree(recipient(key), path("src"), path("age"), { format: "age" });
    assert.ok("a.txt.age" in harvest(path("age")));
    await openTree(identity(key), path("age"), path("again"));
    assert.deepEqual(harvest(path("again")), TREE);
  }));

test("a second run does what is left, a dry run nothing, and overwrite all", () =>
  withTree(async ({ path, write }) => {
    const sealing = async (options) =>
      countsOf(await sealTree(KEY, path("src"), path("sealed"), options));
    fs.rmSync(path("sealed/empty.sealed"));
    write("sealed/.sealkit-123.tmp", "from a crash");
    const before = harvest(path("sealed"));
    assert.deepEqual(await sealing({ dryRun: true }), counts({ done: 1, existing: 3 }));
    assert.deepEqual(harvest(path("sealed")), before);
    assert.deepEqual(await sealing(), counts({ done: 1, existing: 3 }));
    assert.deepEqual(await sealing({ overwrite: true }), counts({ done: 4 }));
    assert.notEqual(harvest(path("sealed"))["a.txt.sealed"], before["a.txt.sealed"]);
    assert.deepEqual(
      countsOf(await verifyTree(KEY, path("sealed"))),
      counts({ done: 4, skipped: 1 }),
    );
  }));

test("one file that fails is named, has no output, and stops no other", () =>
  withTree(async ({ path }) => {
    fs.truncateSync(path("sealed/a.txt.sealed"), 150);
    const failed = await failures((it) => openTree(KEY, path("sealed"), path("out"), it));
    assert.deepEqual(Object.keys(failed), ["a.txt.sealed"]);
    assert.deepEqual({ ...harvest(path("out")), "a.txt": "first" }, TREE);
    assert.ok(!fs.existsSync(path("out/a.txt")));
  }));

test("a context for each name stops two files from being swapped", () => {
  const context = (name) => `backup/${name}`;
  return withTree(async ({ path, read }) => {
    await open(KEY, read("sealed/deep/é.sealed"), { context: "backup/deep/é" });
    fs.copyFileSync(path("sealed/empty.sealed"), path("sealed/a.txt.sealed"));
    const failed = await failures((it) => verifyTree(KEY, path("sealed"), { ...it, context }));
    assert.deepEqual(Object.keys(failed), ["a.txt.sealed"]);
  }, { context });
});

test("links are skipped in the source, and not followed in the destination", () =>
  withTree(async ({ path, list }) => {
    fs.mkdirSync(path("outside"));
    fs.symlinkSync("../src", path("sealed/link"));
    fs.mkdirSync(path("out"));
    fs.symlinkSync("../outside", path("out/deep"));
    fs.symlinkSync("../outside/a", path("out/a.txt"));
    const failed = await failures((it) =>
      openTree(KEY, path("sealed"), path("out"), { ...it, overwrite: true })
    );
    assert.equal(Object.keys(failed).length, 3);
    assert.deepEqual(list("outside"), []);
    assert.equal((await verifyTree(KEY, path("sealed"))).skipped, 1);
  }));

test("no name leads out of a folder", () => {
  for (const name of ["../a", "a/../../b", "/etc/a", "a//b", ".", "a\0"]) {
    assert.throws(() => pathSteps(name, false), { code: "MALFORMED" });
  }
  for (const name of ["..\\a", "C:a", "a/nul.txt", "a."]) {
    assert.throws(() => pathSteps(name, true), { code: "MALFORMED" });
  }
});

test("a destination inside the source is refused, as are two names for one output", () =>
  withTree(async ({ path, write, list }) => {
    fs.symlinkSync("src", path("alias"));
    for (const to of ["src", "src/new", "alias/deep"]) {
      await assertFails(sealTree(KEY, path("src"), path(to)), "INVALID_ARGUMENT", /the source/);
    }
    write("sealed/a.txt.age", await seal(KEY, "rival"));
    const failed = await failures((it) => openTree(KEY, path("sealed"), path("out"), it));
    assert.deepEqual(Object.keys(failed), ["a.txt.age", "a.txt.sealed"]);
    assert.ok(!list("out").includes("a.txt"));
  }));

test("a rewrap run again counts what is done, or names what it cannot tell", () =>
  withTree(async ({ path }) => {
    for (const _ of ["first", "again"]) {
      assert.equal((await rewrapTree(KEY, NEW_KEY, path("sealed"))).done, 4);
    }
    const key = await generateKey("X25519");
    const rewrap = (options) => rewrapTree(NEW_KEY, recipient(key), path("sealed"), options);
    await rewrap();
    assert.match((await failures(rewrap))["a.txt.sealed"], /public keys alone/);
    assert.equal((await rewrap({ newIdentities: identity(key) })).done, 4);
    await openTree(identity(key), path("sealed"), path("out"));
    assert.deepEqual(harvest(path("out")), TREE);
  }));

test("an abort ends the run, and leaves only whole files", () =>
  inFolder(async ({ path }) => {
    plant(path("src"), Object.fromEntries(Array.from({ length: 60 }, (_, i) => [i, "data"])));
    const stop = new AbortController();
    const options = { signal: stop.signal, onFile: () => stop.abort("enough") };
    await assert.rejects(sealTree(KEY, path("src"), path("sealed"), options), /enough/);
    const { done, skipped } = await verifyTree(KEY, path("sealed"));
    assert.ok(done > 0 && done < 60 && skipped === 0);
  }));
