import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { open, seal, SealStream } from "../../../stream/mod.ts";
import { assertExit, inFolder, KEY, sealkit, withKey } from "../../support/cli.ts";
import { assertBytes, hex, pattern, text, unhex } from "../../support/common.ts";
import { ROOT } from "../../support/vectors.ts";

async function withVisibleData(data) {
  const sealer = SealStream.withVisibleData(data, KEY, { size: 3 });
  return new Uint8Array(
    await new Response(new Blob(["abc"]).stream().pipeThrough(sealer))
      .arrayBuffer(),
  );
}

test("--version agrees with both manifests", async () => {
  const { text } = assertExit(await sealkit(["--version"], { source: true }), 0);
  for (const name of ["package.json", "deno.json"]) {
    assert.equal(text, `sealkit ${JSON.parse(readFileSync(join(ROOT, name), "utf8")).version}\n`);
  }
});

test("--help lists each command, and each has help of its own", async () => {
  const { text } = assertExit(await sealkit(["--help"]), 0);
  for (const name of ["keygen", "seal", "open", "verify", "inspect", "rewrap"]) {
    assert.match(text, new RegExp(`^  ${name} `, "m"));
    const help = assertExit(await sealkit([name, "--help"]), 0);
    assert.ok(help.text.startsWith(`Usage: sealkit ${name} `));
  }
});

test("wrong usage exits with 2, names the cause and writes nothing", () =>
  withKey(async ({ run, list, write }) => {
    write("in", "data");
    for (
      const [line, message] of [
        ["", /name a command/],
        ["constructor", /no command "constructor"/],
        ["seal in -o out", /no key to seal to/],
        ["open in", /no key to open with/],
        ["open -r key in", /public key, which opens nothing/],
        ["rewrap -k key in", /--to-key/],
        ["seal -k key --cipher des in", /one of aes-256-gcm, chacha20-poly1305/],
        ["seal -k key --chunk-size 512 in", /power of two/],
        ["seal -k key --chunk-size 32M in", /power of two/],
        ["seal -k key --chunk-size 3000 in", /power of two/],
        ["seal -k key --armor in", /needs --format age/],
        ["seal -p --format age --context a in", /cannot have --context/],
        ["seal -k key --format age -o out in", /cannot be sealed to secret keys/],
        ["seal -p --passphrase-file key in", /only one passphrase/],
        ["seal -k -", /standard input can carry/],
        ["seal -p -o out in", /cannot ask for a passphrase/],
        ["keygen key2", /-o names the key file/],
      ]
    ) {
      assert.equal(assertExit(await run(line.split(" ").filter(Boolean)), 2, message).text, "");
    }
    assert.deepEqual(list(), ["in", "key"]);
  }));

test("keygen writes a new key as 64 hex digits, privately, and never over another", () =>
  inFolder(async ({ ok, run, readText, mode, shell }) => {
    await ok(["keygen", "-o", "key"]);
    const key = readText("key");
    assert.match(key, /^[0-9a-f]{64}\n$/);
    assert.equal(mode("key"), 0o600);
    assertExit(await run(["keygen", "-o", "key"]), 2, /already exists/);
    assert.equal(readText("key"), key);
    assertExit(await shell("umask 022; sealkit keygen > shared"), 0, /other users can read/);
    assert.notEqual(readText("shared"), key);
  }));

test("files round-trip at the edges of chunks and of read buffers, with their size stated", () =>
  withKey(async ({ ok, read, write }) => {
    for (const size of [0, 1, 65536, 2 ** 21 - 1, 2 ** 21, 5 * 2 ** 20 + 1]) {
      write("in", pattern(size));
      await ok(["seal", "-k", "key", "-fo", "sealed", "in"]);
      assert.equal(new DataView(read("sealed").buffer).getBigUint64(12), BigInt(size));
      assertBytes(await open(KEY, read("sealed")), pattern(size));
      await ok(["open", "-k", "key", "-fo", "out", "sealed"]);
      assertBytes(read("out"), pattern(size));
    }
  }));

test("the cipher and chunk size reach the header, and the smallest and largest chunks work", () =>
  withKey(async ({ ok, write }) => {
    const plain = pattern(3 * 2 ** 20);
    write("in", plain);
    for (const [flag, chunkSize] of [["1024", 1024], ["16MiB", 2 ** 24]]) {
      const options = ["--cipher", "ChaCha20-Poly1305", `--chunk-size=${flag}`];
      write("sealed", (await ok(["seal", "-k", "key", ...options, "in"])).stdout);
      assert.deepEqual(
        JSON.parse((await ok(["inspect", "--json", "sealed"])).text),
        {
          format: "sealkit",
          version: 1,
          cipher: "chacha20-poly1305",
          chunkSize,
          size: plain.length,
          chunkCount: Math.floor(plain.length / chunkSize) + 1,
          headerLength: 146,
          visibleData: "",
          visibleDataBase64: "",
          slots: [{ type: "key" }],
        },
      );
      assertBytes((await ok(["open", "-k", "key", "sealed"])).stdout, plain);
    }
  }));

test("verify tells a wrong key, a wrong context, damage and truncation apart", () =>
  withKey(async ({ ok, run, write }) => {
    write("other", hex(pattern(32, 1)));
    const input = pattern(200_000);
    const sealed = (await ok(["seal", "-k", "key", "--context", "a"], { input })).stdout;
    const verify = (input, key = "key", context = "a") =>
      run(["verify", "-k", key, "--context", context], { input });
    assert.equal(assertExit(await verify(sealed), 0).text, "standard input: OK, 200000 bytes\n");
    assertExit(await verify(sealed, "other"), 1, /wrong key/);
    assertExit(await verify(sealed, "key", "b"), 1, /context is wrong/);
    assertExit(await verify(sealed.subarray(0, 146 + 65552)), 1, /truncated/);
    sealed[150_000] ^= 1;
    assert.equal(assertExit(await verify(sealed), 1, /chunk 2 is damaged/).text, "");
  }));

test("what is not sealed, is newer, or was rewritten by a shell is named as such", () =>
  withKey(async ({ run }) => {
    const sealed = await seal(KEY, pattern(100));
    const newer = sealed.slice();
    newer[8] = 2;
    const utf16 = (bytes) => [0xff, 0xfe, ...[...bytes].flatMap((byte) => [byte, 0])];
    const armor = text("-----BEGIN AGE ENCRYPTED FILE-----\r\nYWdl\r\n");
    for (
      const [bytes, message] of [
        [[], /is empty/],
        [text("plain text"), /not a sealed file/],
        [newer, /version 2/],
        [utf16(sealed), /UTF-16[^]*-o FILE/],
        [[0xef, 0xbb, 0xbf, ...sealed], /byte-order mark[^]*-o FILE/],
        [sealed.filter((byte) => byte !== 13), /line ends[^]*-o FILE/],
        [[...sealed].flatMap((byte) => byte === 10 ? [13, 10] : byte), /line ends[^]*-o FILE/],
        [utf16(armor), /age file.*UTF-16[^]*Save it as ASCII.*-o FILE/],
        [[0xef, 0xbb, 0xbf, ...armor], /age file.*byte-order mark[^]*Save it as ASCII.*-o FILE/],
        [
          text("age-encryption.org/v1\r\n-> X25519"),
          /age file.*line ends[^]*Seal the original.*-o FILE/,
        ],
      ]
    ) {
      assertExit(await run(["open", "-k", "key"], { input: Uint8Array.from(bytes) }), 1, message);
    }
  }));

test("control characters in visible data and file names are escaped when printed", () =>
  withKey(async ({ ok, run, write }) => {
    const data = "é\x1b[2J\n\x9b\u202e";
    write("a\x1b[31m", await withVisibleData(data));
    const shown = (await ok(["inspect", "a\x1b[31m"])).text;
    assert.ok(shown.includes("visible data: é\\x1b[2J\\x0a\\x9b\\u{202e}\n"), shown);
    const json = (await ok(["inspect", "--json", "a\x1b[31m"])).text;
    assert.match(json, /^[\n -~]+$/);
    assert.equal(JSON.parse(json).visibleData, data);
    const verified = await ok(["verify", "-k", "key", "a\x1b[31m"]);
    assert.equal(verified.text, "a\\x1b[31m: OK, 3 bytes\n");
    assertExit(await run(["inspect", "no\x07\nfile"]), 3, /^sealkit: cannot read no\\x07\\x0afile/);
    const binary = await ok(["inspect"], { input: await withVisibleData(unhex("ff00fe")) });
    assert.match(binary.text, /visible data: \/wD\+ \(base64\)/);
  }));

test("open --range takes HTTP's three forms, and needs only the chunks that it covers", () =>
  withKey(async ({ ok, run, write }) => {
    const plain = pattern(3_000_000);
    const sealed = await seal(KEY, plain, { context: "c" });
    sealed[100_000] ^= 1;
    write("sealed", sealed);
    const args = (range) => ["open", "-k", "key", "--context", "c", "--range", range, "sealed"];
    for (
      const [range, start, end] of [
        ["0-0", 0, 1],
        ["196607-196608", 196607, 196609],
        ["131072-", 131072],
        ["2999999-9999999999", 2999999],
        ["-10", -10],
      ]
    ) {
      assertBytes((await ok(args(range))).stdout, plain.subarray(start, end), range);
    }
    assertExit(await run(args("65536-65536")), 1, /chunk 1 is damaged/);
    assertExit(await run(args("3000000-")), 1, /only 3000000 bytes/);
    assertExit(await run(args("5-4")), 2, /FIRST-LAST/);
    assertExit(await run(args("0-1").slice(0, -1), { input: sealed }), 2, /cannot seek/);
  }));

test("rewrap changes the keys, and keeps the chunks and the visible data", () =>
  withKey(async ({ ok, run, read, write }) => {
    const next = pattern(32, 7);
    write("next", hex(next));
    const sealed = await seal(KEY, pattern(2_500_000), { context: "c" });
    write("old", sealed);
    const args = ["rewrap", "-k", "key", "--to-key", "next"];
    assertExit(await run([...args, "-o", "new", "old"]), 1, /context is wrong/);
    await ok([...args, "--context", "c", "-o", "new", "old"]);
    assertBytes(read("new").subarray(146), sealed.subarray(146));
    assertBytes(await open(next, read("new"), { context: "c" }), pattern(2_500_000));
    assertExit(await run(["verify", "-k", "key", "--context", "c", "new"]), 1, /wrong key/);
    const { stdout } = await ok(args, { input: await withVisibleData("id=7") });
    assert.match((await ok(["inspect"], { input: stdout })).text, /visible data: id=7/);
  }));
