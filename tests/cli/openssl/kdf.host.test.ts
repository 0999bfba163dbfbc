import assert from "node:assert/strict";
import { test } from "node:test";
import { hkdf, listKdfs, x963kdf } from "../../../kdf/mod.ts";
import { assertExit, inFolder, sealkit } from "../../support/cli.ts";
import { hex } from "../../support/common.ts";

const kdf = (line) => sealkit(["kdf", ...line.split(" ")]);

const HKDF = "-keylen 4 -digest SHA1 -kdfopt key:a -kdfopt info:ab HKDF";
/** What `openssl kdf` prints for those arguments. */
const PRINTED = "85:E1:57:C5\n\n";

test("kdf prints as openssl does, and appends a repeated info", async () => {
  assert.equal(assertExit(await kdf(HKDF), 0, /^$/).text, PRINTED);
  const split =
    "-keylen 4 -kdfopt digest:sha-1 -kdfopt hexkey:61 -kdfopt info:a -kdfopt info:b hkdf";
  assert.equal((await kdf(split)).text, PRINTED);
});

test("kdf keeps the first of a repeated key, and warns", async () => {
  const result = await kdf(HKDF.replace("HKDF", "-kdfopt key:b HKDF"));
  assert.equal(assertExit(result, 0, /key is repeated/).text, PRINTED);
});

test("kdf takes -mac and -cipher, and a colon in a value", async () => {
  const cmac = "-keylen 4 -mac CMAC -cipher AES-128-CBC -kdfopt key:0123456789abcdef KBKDF";
  assert.equal((await kdf(cmac)).text, "58:AA:F7:74\n\n");
  const { stdout } = await kdf("-binary -keylen 9 -digest sha256 -kdfopt key:a:b HKDF");
  assert.deepEqual(stdout, await hkdf({ digest: "sha256", key: "a:b", length: 9 }));
});

test("kdf refuses a value that is not UTF-8, and takes its bytes in hex", () =>
  inFolder(async ({ shell }) => {
    const derive = (key) => shell(`sealkit kdf -keylen 8 -digest SHA256 -kdfopt ${key} HKDF`);
    assert.equal(assertExit(await derive(`"$(printf 'key:\\351')"`), 2, /not UTF-8/).text, "");
    // What openssl kdf prints for either form.
    assert.equal((await derive("hexkey:e9")).text, "B2:AB:78:8D:E5:59:10:EF\n\n");
  }));

test("kdf prints a long key on one line", async () => {
  const { text } = await kdf("-keylen 65537 -digest sha512 -kdfopt key:a X963KDF");
  const key = await x963kdf({ digest: "sha512", secret: "a", length: 65537 });
  assert.ok(text === `${hex(key).toUpperCase().match(/../g).join(":")}\n\n`);
});

test("kdf -out makes a private file, and replaces one only with -f and on success", () =>
  inFolder(async ({ run, ok, read, readText, mode, list }) => {
    const args = (...flags) => ["kdf", "-out", "key", ...flags, ...HKDF.split(" ")];
    assert.equal((await ok(args())).text, "");
    assert.equal(mode("key"), 0o600);
    assertExit(await run(args("-binary")), 2, /already exists/);
    assertExit(await run(args("-f", "-kdfopt", "mode:EXTRACT_ONLY")), 2, /must be 20/);
    assert.equal(readText("key"), PRINTED);
    await ok(args("-f", "-binary"));
    assert.equal(hex(read("key")), "85e157c5");
    assert.deepEqual(list(), ["key"]);
  }));

test("kdf --list describes every KDF, or one", async () => {
  const { text } = assertExit(await kdf("--list"), 0);
  for (const { names, settableParams } of listKdfs()) {
    assert.ok(text.includes(`${names.join(", ")}\n`));
    for (const { description } of settableParams) assert.ok(text.includes(description));
  }
  const one = (await kdf("--list scrypt")).text;
  assert.match(one, /n, N .*\n +integer; default 1048576/);
  assert.doesNotMatch(one, /HKDF/);
});

test("the example in kdf --help works", async () => {
  const [, example] = /^ {2}sealkit kdf (.*)$/m.exec(assertExit(await kdf("--help"), 0).text);
  assert.match((await kdf(example)).text, /^([0-9A-F]{2}:){31}[0-9A-F]{2}\n\n$/);
});

const FAILURES = [
  ["-keylen 4", 2, /name a KDF/],
  ["-keylen 4 bcrypt", 2, /unknown KDF "bcrypt"/],
  ["HKDF -keylen 4", 2, /after all the options/],
  ["HKDF", 2, /-keylen/],
  ["-keylen 0 HKDF", 2, /-keylen/],
  ["-keylen 4 -digest sha1 HKDF", 2, /needs the parameter "key"/],
  [`-digest SHA256 ${HKDF}`, 2, /-digest only once/],
  ["-keylen 4 -kdfopt iter:1 HKDF", 2, /no parameter "iter"/],
  ["-keylen 4 -kdfopt hunter2 HKDF", 2, /NAME:VALUE/],
  ["-keylen 4 -kdfopt hexkey:hunter2 HKDF", 2, /hex digits/],
  ["-keylen 4 -kdfopt pass:hunter2 -kdfopt salt:s -kdfopt n:2097152 scrypt", 1, /maxmem_bytes/],
  [`-out missing/folder/key ${HKDF}`, 3, /cannot write/],
];

for (const [line, status, message] of FAILURES) {
  test(`kdf ${line} exits with ${status}, and shows no secret`, async () => {
    const { text, stderr } = assertExit(await kdf(line), status, message);
    assert.equal(text, "");
    assert.doesNotMatch(stderr, /hunter2/);
  });
}
