import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";
import { assertExit, withKey } from "../../support/cli.ts";
import { hex, pattern } from "../../support/common.ts";
import { harvest, plant, TREE } from "../../support/trees.ts";

const words = (line) => line.split(" ");

test("--recursive seals, rewraps, verifies and opens, and says what it did", () =>
  withKey(async ({ ok, run, path, write }) => {
    plant(path("src"), TREE);
    fs.symlinkSync("a.txt", path("src/link\x1b"));
    write("new", hex(pattern(32, 1)));
    const dry = await ok(words("seal -k key --recursive --dry-run -o sealed src"));
    assert.match(dry.text, /^a\.txt -> a\.txt\.sealed$[^]*4 files would be sealed/m);
    assert.ok(!fs.existsSync(path("sealed")));
    const first = await ok(words("seal -k key --recursive -o sealed src"));
    assert.equal(first.text, "4 files sealed (12 bytes), 1 skipped\n");
    assert.equal(first.stderr, "sealkit: skipped link\\x1b: a symbolic link\n");
    await ok(words("rewrap -k key --to-key new --recursive --in-place sealed"));
    await ok(words("open -k new --recursive -o out sealed"));
    assert.deepEqual(harvest(path("out")), TREE);

    write("sealed/junk", "not sealed");
    const { text } = assertExit(
      await run(words("verify -k new --recursive --json sealed")),
      1,
      /junk: .*\n.*1 failed/,
    );
    const lines = text.trim().split("\n").map((line) => JSON.parse(line));
    assert.deepEqual(lines.map(({ status }) => status).sort(), [
      ...Array(4).fill("done"),
      "failed",
    ]);
    assert.equal(lines.find(({ error }) => error).code, "MALFORMED");
  }));

test("a folder without --recursive points to it and to tar, and flags that clash are refused", () =>
  withKey(async ({ run, path }) => {
    plant(path("src"), TREE);
    for (
      const [line, status, message] of [
        ["seal -k key src", 3, /--recursive[^]*tar c/],
        ["seal -k key --recursive src", 2, /needs -o/],
        ["seal -k key --recursive -o src/in src", 2, /inside the source/],
        ["seal -k key --dry-run src/a.txt", 2, /needs --recursive/],
        ["seal -k key --resume plan -o out src/a.txt", 2, /s3:/],
        ["rewrap -k key --to-key key --recursive src", 2, /needs --in-place/],
        [
          "verify -k key --recursive --queue redis://127.0.0.1:1 --queue-key key src",
          2,
          /workers' keys/,
        ],
        ["verify --recursive --queue redis://127.0.0.1:1 src", 2, /--queue-key/],
      ]
    ) assertExit(await run(words(line)), status, message);
  }));

test("the cost of a passphrase for a tree is said once", () =>
  withKey(async ({ ok, path }) => {
    plant(path("src"), { a: "1", b: "2" });
    const { stderr } = await ok(words("seal --passphrase-env P --recursive -o out src"), {
      env: { P: "p" },
    });
    assert.equal(stderr.match(/use a key file/g).length, 1);
  }));
