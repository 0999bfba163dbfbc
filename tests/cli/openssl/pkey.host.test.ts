import assert from "node:assert/strict";
import { test } from "node:test";
import { Buffer } from "node:buffer";
import { derInteger, derSequence } from "../../../pkey/encoding/der_writer.ts";
import { exportKey, importKey } from "../../../pkey/mod.ts";
import { assertExit, inFolder, sealkit } from "../../support/cli.ts";
import { assertBytes } from "../../support/common.ts";
import { PRIVATE, PUBLIC } from "../../support/key_fixtures.ts";
import { EC_FORMS, ENCRYPTED, JWK, PASSPHRASE, TRADITIONAL } from "../../support/key_forms.ts";
import { derOf } from "../../support/pem.ts";

const words = (line) => line.split(" ");
const pkey = (line, input) => sealkit(words(`pkey ${line}`), { input });

test("pkey converts between forms", async () => {
  const cases = [
    ["-inform DER", derOf(TRADITIONAL.DSA), PRIVATE.DSA],
    ["-traditional", JSON.stringify(JWK.RSA), TRADITIONAL.RSA],
    ["-pubout -ec_conv_form compressed", PRIVATE.EC, EC_FORMS.compressed],
    ["-pubin -pubcheck -ec_param_enc named_curve", EC_FORMS.explicit, `Key is valid\n${PUBLIC.EC}`],
  ];
  for (const [line, input, expected] of cases) {
    assert.equal(assertExit(await pkey(line, input), 0).text, expected);
  }
  const open = await pkey("-check -pubin -noout", PUBLIC.RSA);
  assert.equal(assertExit(open, 0).text, "Key is valid\n");
  const { stdout } = await pkey("-check -pubout -outform der", PRIVATE.Ed448);
  assertBytes(stdout, derOf(PUBLIC.Ed448));
});

test("pkey prints a key's numbers, and with -text_pub no secret", async () => {
  const secret = "MC4CAQAwBQYDK2VwBCIEINTuctv5E1hK1bbY8fdp+K06/nwoy/HU++CXqI9EdVhC";
  const expected = `ED25519 Public-Key:
pub:
    19:bf:44:09:69:84:cd:fe:85:41:ba:c1:67:dc:3b:
    96:c8:50:86:aa:30:b6:b6:cb:0c:5c:38:ad:70:31:
    66:e1
`;
  assert.equal((await pkey("-text_pub -noout", secret)).text, expected);
  assert.match((await pkey("-text -noout", secret)).text, /^ED25519 Private-Key:\npriv:\n +d4:ee/);
});

test("pkey takes a passphrase from every source", () =>
  inFolder(async ({ ok, write, shell, read, mode }) => {
    write("key", ENCRYPTED.traditional128);
    write("utf16", Buffer.from(`\ufeff${PASSPHRASE}\r\nsecond line\r\n`, "utf16le"));
    write("plain", PASSPHRASE);
    const results = [
      await ok(words("pkey -in key -passin env:P"), { env: { P: PASSPHRASE } }),
      await ok(words("pkey -in key -passin file:utf16")),
      await ok(words("pkey -passin stdin"), { input: `${PASSPHRASE}\r\n${ENCRYPTED.scrypt}` }),
      await shell("sealkit pkey -in key -passin fd:7 7<plain"),
    ];
    for (const { text, stderr } of results) assert.equal(text, PRIVATE.EC, stderr);
    await ok(words("pkey -in key -passin file:utf16 -passout file:utf16 -iter 9 -out next"));
    const key = await importKey(read("next"), { passphrase: "second line" });
    assert.equal(await exportKey(key), PRIVATE.EC);
    assert.equal(mode("next"), 0o600);
  }));

test("pkey never writes over its input, or leaves a file after a failure", () =>
  inFolder(async ({ run, write, readText, list }) => {
    write("key", ENCRYPTED.pbkdf2);
    const same = `pkey -in key -passin pass:${PASSPHRASE} -pubout -f -out ./key`;
    assertExit(await run(words(same)), 2, /same file/);
    assertExit(
      await run(words("pkey -in key -passin pass:no -out next")),
      1,
      /key: the passphrase/,
    );
    assertExit(await run(words("pkey -in key -out next")), 2, /-passin/);
    assertExit(await run(words("pkey -in missing -out next")), 3, /missing/);
    assert.deepEqual([list(), readText("key")], [["key"], ENCRYPTED.pbkdf2]);
  }));

test("pkey says why a key is refused", async () => {
  const composite = derSequence(derInteger((1n << 1023n) + 1n), derInteger(2));
  assertExit(await pkey("-check -noout", composite), 1, /Parameters are invalid: .*prime/);
  assertExit(await pkey("-text", PUBLIC.RSA), 1, /is a public key\n-pubin/);
  assertExit(await pkey("-check -noout", PUBLIC.RSA), 1, /private key is needed/);
  assertExit(await pkey("-traditional -aes256", PRIVATE.RSA), 2, /PKCS#8/);
  assertExit(await pkey("-noout", " ".repeat(2 ** 20 + 1)), 1, /too large/);
  assertExit(await pkey("-passin stdin", "p".repeat(65537)), 1, /too long/);
});
