import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { checkKey, importKey } from "../../../pkey/mod.ts";
import { assertExit, inFolder, runProgram, sealkit, shellCommand } from "../../support/cli.ts";
import { assertFails } from "../../support/common.ts";

const words = (line) => line.split(" ");

test("genpkey writes a key with mode 0600, and replaces one only with -f", () =>
  inFolder(async ({ ok, run, read, readText, mode, list }) => {
    const args = words("genpkey -algorithm ec -pkeyopt ec_paramgen_curve:secp384r1 -out key");
    assert.equal((await ok(args)).stderr, "");
    assert.equal((await importKey(read("key"), { private: true })).details.curve, "P-384");
    assert.equal(mode("key"), 0o600);
    const first = readText("key");
    assertExit(await run(args), 2, /already exists/);
    assert.equal(readText("key"), first);
    await ok([...args, "-f"]);
    assert.notEqual(readText("key"), first);
    assert.deepEqual(list(), ["key"]);
  }));

test("genpkey makes parameters, and an encrypted key from them", () =>
  inFolder(async ({ ok, read }) => {
    await ok(words("genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048 -text -out group"));
    const args = words("genpkey -paramfile group -pass env:SECRET -iter 9 -outform DER");
    const { stdout } = await ok(args, { env: { SECRET: "two words" } });
    await assertFails(importKey(stdout), "PASSPHRASE_REQUIRED");
    const key = await importKey(stdout, { passphrase: "two words" });
    assert.ok((await importKey(read("group"))).equals(key));
    await checkKey(key);
  }));

const skip = process.platform !== "linux";

test(
  "genpkey shows progress on a terminal, unless -quiet (needs Linux's script)",
  { skip },
  () =>
    inFolder(async ({ path }) => {
      const onTerminal = async (line) => {
        const command = shellCommand(words(`genpkey -algorithm RSA -allow_weak_size ${line}`));
        const script = ["script", "-qec", `stty cols 80; ${command}`, "/dev/null"];
        return assertExit(await runProgram(script, { cwd: path() }), 0).text;
      };
      assert.match(await onTerminal("-pkeyopt bits:512 -out a"), /^([.+*]+\r\n)+$/);
      assert.equal(await onTerminal("-pkeyopt bits:512 -out b -quiet"), "");
    }),
);

test("genpkey refuses what it cannot do, and writes nothing", async () => {
  const cases = [
    ["-text", 2, /-algorithm or -paramfile/],
    ["-algorithm EC", 2, /curve/],
    ["-algorithm RSA -pkeyopt rsa_keygen_bits:1024", 2, /-allow_weak_size/],
    ["-algorithm X25519 -pkeyopt rsa_keygen_bits:2048", 1, /no control "rsa_keygen_bits"/],
    ["-algorithm X25519 -des3", 2, /AES/],
    ["-algorithm X25519 -pass hunter2", 2, /^(?![^]*hunter2).*pass:TEXT/],
    ["-algorithm X25519 -pass pass:", 1, /empty/],
    ["-algorithm SM2 -genparam -aes256", 2, /only a private key/],
  ];
  for (const [line, status, message] of cases) {
    assert.equal(assertExit(await sealkit(words(`genpkey ${line}`)), status, message).text, "");
  }
});
