import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { parsePassphrase } from "../../../keyring/passphrase_file.ts";
import { sealAge } from "../../../stream/age/mod.ts";
import { open, parseSecretKey, passphrase, seal } from "../../../stream/mod.ts";
import { assertExit, inFolder, KEY, withKey } from "../../support/cli.ts";
import { assertBytes, hex, pattern, text } from "../../support/common.ts";

/** `string` in every encoding that an editor or a shell saves. */
function encodings(string) {
  const utf16 = [`\ufeff${string}`, string].map((it) => Buffer.from(it, "utf16le"));
  const swapped = utf16.map((bytes) => Buffer.from(bytes).swap16());
  return [text(string), text(`\ufeff${string}`), ...utf16, ...swapped]
    .map((bytes) => new Uint8Array(bytes));
}

test("a secret key is the same in every spelling, layout and encoding", () => {
  // Its base64 has both "+" and "/".
  const key = Buffer.from([0xfb, 0xef, 0xff, ...pattern(29, 200)]);
  const digits = hex(key);
  const spellings = [
    ...[digits, digits.toUpperCase(), `0x${digits}`, `"${digits}"`],
    ...[digits.match(/../g).join(":"), digits.match(/../g).join(" ")],
    ...[`${digits.slice(0, 60)}\n${digits.slice(60)}`],
    ...[key.toString("base64"), key.toString("base64url")],
  ];
  for (const it of spellings) {
    for (
      const file of [
        it,
        `${it}\n`,
        ` \t${it} \r\n\r\n`,
        `# é\r\r${it}\r`,
        `${it} # mine\n#`,
      ]
    ) {
      for (const bytes of encodings(file)) {
        assertBytes(parseSecretKey(bytes), key, file);
      }
    }
  }
  assertBytes(
    parseSecretKey(new Uint8Array([...text("# caf"), 0xe9, ...text(`\n${digits}`)])),
    key,
  );
});

test("32 raw bytes are a key, even if they start like a text file or end like a line", () => {
  for (const start of [[], [0xff, 0xfe], [0xef, 0xbb, 0xbf], [0x23], [0x30]]) {
    const key = Uint8Array.from([...start, ...pattern(31 - start.length, 150), 10]);
    assertBytes(parseSecretKey(key), key);
  }
});

test("what is not quite a secret key is refused, with the reason and without the contents", () => {
  const digits = hex(pattern(32, 160));
  for (
    const [bytes, reason] of [
      [text("correct horse battery staple 123"), /ambiguous/],
      [text("correct horse battery staple 12\n"), /ambiguous/],
      [text("corrèct horse battery staple 12"), /ambiguous/],
      [encodings("correct horse 1")[2], /ambiguous/],
      [text(`${digits.slice(32)}\n`), /ambiguous/],
      [text(digits.slice(1)), /63 hex digits/],
      [text(`${digits}00`), /66 hex digits/],
      [text(`${digits}\n${digits}\n`), /2 secret keys/],
      [text("# nothing\n"), /holds no key/],
      [pattern(33, 150), /33 bytes/],
      [text("correct horse"), /not a secret key/],
    ]
  ) {
    assert.throws(
      () => parseSecretKey(bytes),
      ({ message }) => reason.test(message) && !/horse|b0b1/.test(message),
    );
  }
});

test("a passphrase file gives its one line, spaces included, in any encoding", () => {
  for (const phrase of ["café au lait", " spaces count ", "# not a comment"]) {
    for (const end of ["", "\n", "\r\n", "\r", "\n \n"]) {
      for (const bytes of encodings(phrase + end)) {
        assert.equal(parsePassphrase(bytes, "file"), phrase);
      }
    }
  }
  for (const empty of [text(""), text("\r\n"), text("\ufeff"), encodings("\n")[2]]) {
    assert.throws(() => parsePassphrase(empty, "file"), /is empty/);
  }
  assert.throws(() => parsePassphrase(text("one\ntwo\n"), "file"), /more than one line/);
  assert.throws(() => parsePassphrase(Uint8Array.of(99, 97, 102, 0xe9), "file"), /save it as/);
});

test("é opens as one code point or two, from a file or the environment", () =>
  inFolder(async ({ ok, run, write }) => {
    write("pass", encodings("cafe\u0301\r\n")[2]);
    const { stdout } = await ok(["seal", "--passphrase-file", "pass"], { input: "data" });
    assertBytes(await open(passphrase("caf\u00e9"), stdout), text("data"));
    const shown = await ok(["inspect"], { input: stdout });
    assert.match(shown.text, /argon2id \(memory 65536 KiB, passes 3, lanes 4\)/);

    const input = await seal(passphrase("cafe\u0301", { memory: 64 }), text("data"));
    const opening = (PASS) => run(["open", "--passphrase-env", "PASS"], { input, env: { PASS } });
    assert.equal(assertExit(await opening("caf\u00e9"), 0).text, "data");
    assertExit(await opening("caf\u00e9 "), 1, /wrong key or passphrase/);
    assertExit(await opening(""), 1, /is empty/);
    assertExit(await opening("caf\ufffd"), 1, /not UTF-8/);
    assertExit(
      await run(["open", "--passphrase-env", "hunter2"], { input }),
      2,
      /^(?!.*hunter).*not set/,
    );
  }));

test("a key comes from standard input too, and any one of several opens", () =>
  withKey(async ({ ok, write }) => {
    write("sealed", await seal(KEY, text("data")));
    write("other", pattern(32, 200));
    const result = await ok(["open", "-k", "other", "-k", "-", "sealed"], { input: hex(KEY) });
    assert.equal(result.text, "data");
  }));

test("a key in place of its file's name is not repeated", () =>
  inFolder(async ({ run }) => {
    for (const args of [["-k", hex(KEY)], ["-r", "AGE-SECRET-KEY-1QQQQQQQQ"]]) {
      const { stderr } = assertExit(await run(["seal", ...args]), 2, /on the command line/);
      assert.ok(!stderr.includes(args[1]));
    }
  }));

test("key files are read up to 1 MiB, and passphrase files up to 64 KiB", () =>
  inFolder(async ({ ok, run, write }) => {
    write("key", hex(KEY).padEnd(2 ** 20));
    await ok(["seal", "-k", "key"]);
    write("key", hex(KEY).padEnd(2 ** 20 + 1));
    assertExit(await run(["seal", "-k", "key"]), 1, /too large for a key file/);
    const input = await seal(passphrase("a".repeat(2 ** 16), { memory: 64 }), text("data"));
    write("pass", "a".repeat(2 ** 16));
    await ok(["verify", "--passphrase-file", "pass"], { input });
    write("pass", "a".repeat(2 ** 16 + 1));
    assertExit(await run(["verify", "--passphrase-file", "pass"], { input }), 1, /too large/);
  }));

test("--no-cost-limit opens a file whose passphrase costs more than the default limits", () =>
  withKey(async ({ ok, run, write }) => {
    const advice = /past the limit of \d+; add --no-cost-limit if you trust the file/;
    const given = ["--passphrase-file", "pass", "in"];
    write("pass", "horse");
    write(
      "in",
      await seal(passphrase("horse", { memory: 256, passes: 11, lanes: 17 }), text("data")),
    );
    for (const command of ["open", "open --range 1-2", "verify", "rewrap --to-key key"]) {
      const args = [...command.split(" "), ...given];
      assertExit(await run(args), 1, advice);
      await ok([...args, "--no-cost-limit"]);
    }
    assert.equal((await ok(["open", "--no-cost-limit", ...given])).text, "data");

    // The age command reads work factors up to 22. One past it shows the limit, and takes no memory.
    const age = await sealAge(passphrase("horse"), text("data"), { workFactor: 10 });
    const stating = (workFactor) => {
      age.set(text(workFactor), "age-encryption.org/v1\n-> scrypt ".length + 23);
      write("in", age);
    };
    for (const args of [["open", ...given], ["open", "--range", "1-2", ...given]]) {
      stating("21");
      assertExit(await run(args), 1, advice);
      stating("23");
      assertExit(await run([...args, "--no-cost-limit"]), 1, /past the limit of 22/);
    }
  }));
