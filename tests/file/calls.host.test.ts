import assert from "node:assert/strict";
import * as fs from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { openFile, openSeekableFile, rewrapFile, sealFile, verifyFile } from "../../file/mod.ts";
import { generateKey } from "../../pkey/mod.ts";
import { openAge } from "../../stream/age/mod.ts";
import { identity, inspect, open, recipient, seal } from "../../stream/mod.ts";
import { assertExit, inFolder, KEY, runProgram } from "../support/cli.ts";
import { assertBytes, assertFails, pattern, RUNTIME } from "../support/common.ts";
import { EXHAUSTIVE } from "../support/exhaustive.ts";
import { inPieces } from "../support/streams.ts";
import { ROOT } from "../support/vectors.ts";

const NEW_KEY = pattern(32, 1);

test("a path, a URL, a Blob and a stream seal, at sizes around a chunk and a block", () =>
  inFolder(async ({ path, write, read, mode }) => {
    for (const size of [0, 1, 65535, 65536, 2 ** 21 - 1, 2 ** 21, 2 ** 21 + 1, 5_000_000]) {
      const data = pattern(size);
      write("in", data);
      const stream = inPieces(data, [70_000]);
      for (const from of [path("in"), pathToFileURL(path("in")), new Blob([data]), stream]) {
        const result = await sealFile(KEY, from, path("sealed"), { overwrite: true, context: "c" });
        assert.deepEqual(result, { format: "sealkit", size });
        assert.equal((await inspect(read("sealed"))).size, from === stream ? undefined : size);
        assertBytes(await open(KEY, read("sealed"), { context: "c" }), data);
      }
      await openFile(KEY, path("sealed"), pathToFileURL(path("out")), {
        overwrite: true,
        context: "c",
      });
      assertBytes(read("out"), data);
      assert.equal(mode("out"), 0o600);
    }
  }));

test("age files are written, and recognised by every call that reads", () =>
  inFolder(async ({ path, read }) => {
    const key = await generateKey("X25519");
    const [me, data] = [identity(key), pattern(200_000)];
    await sealFile(recipient(key), new Blob([data]), path("file"), { format: "age" });
    assertBytes(await openAge(me, read("file")), data);
    assert.deepEqual(await verifyFile(me, path("file")), { format: "age", size: 200_000 });
    const file = await openSeekableFile(me, path("file"));
    assertBytes(await file.read(65530, 10), pattern(10, 65530));
    await file.close();
    await assert.rejects(file.read(0, 1));
    await assertFails(verifyFile(me, path("file"), { context: "c" }), "INVALID_ARGUMENT");
    await assertFails(rewrapFile(me, KEY, path("file")), "UNSUPPORTED");
  }));

test("nothing is replaced without overwrite, and never the input", () =>
  inFolder(async ({ path, write, readText }) => {
    write("in", "precious");
    write("out", "older");
    fs.linkSync(path("in"), path("hard"));
    await assertFails(sealFile(KEY, path("in"), path("out")), "ALREADY_EXISTS");
    for (const name of ["in", "hard"]) {
      await assertFails(
        sealFile(KEY, path("in"), path(name), { overwrite: true }),
        "INVALID_ARGUMENT",
      );
    }
    await assertFails(sealFile(KEY, path("in"), path("new"), { contxt: "c" }), "INVALID_ARGUMENT");
    await assertFails(sealFile(KEY, 7, path("new")), "INVALID_ARGUMENT");
    await assert.rejects(sealFile(KEY, path("missing"), path("new")), { code: "ENOENT" });
    assert.deepEqual([readText("in"), readText("out")], ["precious", "older"]);
  }));

test("an error or an abort leaves the folder as it was", () =>
  inFolder(async ({ path, write, list, readText }) => {
    const sealed = await seal(KEY, pattern(5_000_000));
    write("out", "older");
    const opening = (from, options) =>
      openFile(KEY, from, path("out"), { overwrite: true, ...options });
    await assertFails(opening(new Blob([sealed.subarray(0, -1)])), "TRUNCATED");
    await assertFails(opening(new Blob([sealed]), { context: "other" }), "AUTH_FAILED");
    const stop = new AbortController();
    const onProgress = ({ bytes }) => bytes > 3_000_000 && stop.abort("enough");
    await assert.rejects(
      opening(new Blob([sealed]), { signal: stop.signal, onProgress }),
      /enough/,
    );
    const broken = new ReadableStream({
      pull: (controller) => controller.error(new Error("broke")),
    });
    await assert.rejects(sealFile(KEY, broken, path("out"), { overwrite: true }), /broke/);
    const patience = new AbortController();
    setTimeout(() => patience.abort("too slow"), 20);
    const stalled = { overwrite: true, signal: patience.signal };
    await assert.rejects(sealFile(KEY, new ReadableStream(), path("out"), stalled), /too slow/);
    assert.deepEqual(list(), ["out"]);
    assert.equal(readText("out"), "older");
  }));

test("rewrapFile keeps the mode, also for a public key, and leaves a damaged file alone", () =>
  inFolder(async ({ path, write, read, mode, list }) => {
    const [key, data] = [await generateKey("X25519"), pattern(300_000)];
    write("file", await seal(KEY, data));
    fs.chmodSync(path("file"), 0o664);
    await rewrapFile(KEY, recipient(key), path("file"));
    assert.equal(mode("file"), 0o664);
    assertBytes(await open(identity(key), read("file")), data);
    await assertFails(verifyFile(KEY, path("file")), "NO_MATCHING_KEY");

    const damaged = await seal(KEY, data);
    damaged[100_000] ^= 1;
    write("file", damaged);
    await assertFails(rewrapFile(KEY, NEW_KEY, path("file")), "AUTH_FAILED", /chunk 1/);
    assertBytes(read("file"), damaged);
    assert.deepEqual(list(), ["file"]);
  }));

test("a file that is written to during a rewrap is not replaced", () =>
  inFolder(async ({ path, write, readText }) => {
    write("file", await seal(KEY, pattern(100)));
    const onProgress = () => write("file", "newer");
    await assertFails(rewrapFile(KEY, NEW_KEY, path("file"), { onProgress }), "SOURCE_CHANGED");
    assert.equal(readText("file"), "newer");
  }));

test(
  "on Deno, the calls need only their paths",
  { skip: RUNTIME !== "deno" && "Deno only" },
  () =>
    inFolder(async ({ path, write, readText }) => {
      fs.mkdirSync(path("out"));
      write("in", "hello");
      write(
        "main.ts",
        `import * as file from "${pathToFileURL(ROOT)}file/mod.ts";
      const [a, b] = [1, 2].map((byte) => new Uint8Array(32).fill(byte));
      await file.sealFile(a, "in", "out/sealed");
      await file.rewrapFile(a, b, "out/sealed");
      await (await file.openSeekableFile(b, "out/sealed")).close();
      await file.openFile(b, "out/sealed", "out/plain");`,
      );
      const flags = [
        "--no-prompt",
        `--config=${ROOT}deno.json`,
        "--allow-read=in,out",
        "--allow-write=out",
      ];
      assertExit(
        await runProgram([process.execPath, "run", ...flags, "main.ts"], { cwd: path() }),
        0,
      );
      assert.equal(readText("out/plain"), "hello");
    }),
);

test(
  "a file past 4 GiB",
  { skip: !EXHAUSTIVE && "only in an exhaustive run" },
  () =>
    inFolder(async ({ path, write }) => {
      write("in", "");
      fs.truncateSync(path("in"), 2 ** 32 + 1);
      fs.appendFileSync(path("in"), "end");
      await sealFile(KEY, path("in"), path("sealed"));
      assert.equal((await verifyFile(KEY, path("sealed"))).size, 2 ** 32 + 4);
      const file = await openSeekableFile(KEY, path("sealed"));
      assertBytes(await file.read(2 ** 32, 4), [0, 101, 110, 100]);
      await file.close();
    }),
);
