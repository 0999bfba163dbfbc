// Keys that one of sealkit and openssl makes, the other checks and writes out identically.
import assert from "node:assert/strict";
import { test } from "node:test";
import { keyText } from "../../cli/openssl/key_text.ts";
import { checkKey, exportKey, importKey } from "../../pkey/mod.ts";
import { assertExit, inFolder, runProgram } from "../support/cli.ts";
import { assertBytes } from "../support/common.ts";
import { PRIVATE } from "../support/key_fixtures.ts";
import { OLD_CIPHERS, PASSPHRASE } from "../support/key_forms.ts";
import { makeKey, programsIn, RECIPES } from "../support/openssl.ts";

async function compareForms(folder, path) {
  const { openssl } = programsIn(folder);
  const theirs = async (flags) => (await openssl(`pkey -in ${path} ${flags}`)).text;
  const key = await importKey(folder.read(path));
  await checkKey(key);
  assert.equal(await theirs("-check -noout"), "Key is valid\n");
  assert.equal(await exportKey(key), await theirs(""));
  assert.equal(await exportKey(key.publicKey), await theirs("-pubout"));
  assert.equal(await keyText(key), await theirs("-text -noout"));
  assert.equal(await keyText(key.publicKey), await theirs("-text_pub -noout"));
  // OpenSSL 3.0 writes DER in the traditional form where there is one.
  const der = (await openssl(`pkey -in ${path} -outform DER`)).stdout;
  assert.equal(await exportKey(await importKey(der)), await exportKey(key));
  if (["RSA", "DSA", "EC"].includes(key.type)) {
    assert.equal(await exportKey(key, { traditional: true }), await theirs("-traditional"));
  }
  if (!key.parameters) return;
  folder.write("parameters", await exportKey(key.parameters));
  const { text } = await openssl("pkeyparam -in parameters -text");
  assert.equal(folder.readText("parameters") + await keyText(key.parameters), text);
}

for (const [name, recipe] of Object.entries(RECIPES)) {
  for (const maker of ["openssl", "sealkit"]) {
    test(`${name}: a key from ${maker} is the same in both`, () =>
      inFolder(async (folder) => {
        const weak = maker === "sealkit" && recipe.includes(":512") ? "-allow_weak_size" : "";
        await makeKey(programsIn(folder)[maker], recipe, "key", weak);
        await compareForms(folder, "key");
      }));
  }
}

test("keys in the groups of RFC 3526 and RFC 5114 are printed as OpenSSL prints them", () =>
  inFolder(async (folder) => {
    const { openssl } = programsIn(folder);
    const safe = [1536, 2048, 3072, 4096, 6144, 8192].map((bits) => `modp_${bits}`);
    for (const group of [...safe, "dh_1024_160", "dh_2048_224", "dh_2048_256"]) {
      for (const type of ["DH", "DHX"]) {
        const { text } = await openssl(`genpkey -algorithm ${type} -pkeyopt group:${group} -text`);
        const key = await importKey(text);
        await checkKey(key);
        assert.equal(await exportKey(key) + await keyText(key), text);
      }
    }
  }));

test("encrypted keys open in the other program", () =>
  inFolder(async (folder) => {
    const { openssl, sealkit } = programsIn(folder);
    folder.write("key", PRIVATE.RSA);
    const opened = "pkey -in locked -passin pass:sésame";
    for (const flags of ["", "-aes128 -iter 9", "-aes192 -iter 9 -outform DER", "-scrypt"]) {
      await sealkit(`pkey -in key -passout pass:sésame -f -out locked ${flags}`);
      assert.equal((await openssl(opened)).text, PRIVATE.RSA);
    }
    for (
      const command of [
        "pkey -aes256",
        "pkey -traditional -aes192",
        "pkcs8 -topk8 -scrypt -outform DER",
        "pkcs8 -topk8 -v2 aes-128-cbc -v2prf hmacWithSHA384",
      ]
    ) {
      await openssl(`${command} -in key -passout pass:sésame -out locked`);
      assert.equal((await sealkit(opened)).text, PRIVATE.RSA);
    }
  }));

test("the command that is suggested for an old cipher converts the key", () =>
  inFolder(async (folder) => {
    for (const pem of ["DES-CBC", "RC2-CBC", "RC4"].map((cipher) => OLD_CIPHERS[cipher])) {
      folder.write("OLD", pem);
      const { message } = await importKey(pem).catch((error) => error);
      const command = message.split("convert it with: openssl ")[1];
      await programsIn(folder).openssl(`${command} -passin pass:${PASSPHRASE} -passout pass:next`);
      const key = await importKey(folder.read("NEW"), { passphrase: "next" });
      assert.equal(await exportKey(key), PRIVATE.EC);
    }
  }));

test("pkey's flags give what OpenSSL's give", () =>
  inFolder(async (folder) => {
    const { openssl, sealkit } = programsIn(folder);
    folder.write("key", PRIVATE.EC);
    for (
      const flags of [
        "-check",
        "-pubcheck -noout",
        "-text",
        "-text -pubout",
        "-text_pub",
        "-pubout -outform DER",
        "-traditional -outform DER",
        "-ec_conv_form compressed -text",
        "-ec_param_enc explicit -traditional",
        "-ec_param_enc explicit -ec_conv_form compressed -pubout -text",
      ]
    ) {
      const line = `pkey -in key ${flags}`;
      assertBytes((await sealkit(line)).stdout, (await openssl(line)).stdout, flags);
    }
  }));

test("age-keygen finds the same recipient for an exported key", async () => {
  const key = await importKey(PRIVATE.X25519);
  const input = await exportKey(key, { format: "age" });
  const { text } = assertExit(await runProgram(["age-keygen", "-y"], { input }), 0);
  assert.equal(text.trim(), await exportKey(key.publicKey, { format: "age" }));
});
