import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { exportKey, generateKey } from "../../../pkey/mod.ts";
import { sealAge } from "../../../stream/age/mod.ts";
import { inspect, open, passphrase, seal } from "../../../stream/mod.ts";
import { identity, recipient } from "../../../stream/slots/public_key.ts";
import { AGE_IDENTITY, PASSPHRASE, SSH, SSH_LOCKED } from "../../fixtures/recipients/key_files.ts";
import { assertExit, inFolder, withKey } from "../../support/cli.ts";
import { assertBytes, pattern, text } from "../../support/common.ts";
import { readVectorText, testVectors, vectorPath } from "../../support/vectors.ts";

for (const [type, prefix] of [["x25519", "age1"], ["mlkem768x25519", "age1pq1"]]) {
  test(`keygen --type ${type} prints a recipient that serves both formats`, () =>
    inFolder(async ({ ok, write, readText, mode }) => {
      const to = (await ok(["keygen", "--type", type, "-o", "key"])).text
        .trim();
      assert.ok(to.startsWith(prefix));
      assert.ok(readText("key").startsWith(`# public key: ${to}\nAGE-SECRET-KEY-`));
      assert.equal(mode("key"), 0o600);
      write("in", pattern(1_500_000));
      for (const options of [[], ["--format", "age"], ["--format", "age", "--armor"]]) {
        await ok(["seal", "-r", to, ...options, "-fo", "sealed", "in"]);
        assertBytes((await ok(["open", "-k", "key", "sealed"])).stdout, pattern(1_500_000));
        const header = JSON.parse((await ok(["inspect", "--json", "sealed"])).text);
        assert.equal(header.format, options[1] ?? "sealkit");
        assert.equal(header.armored ?? false, options.includes("--armor"));
        assert.equal(
          (header.slots[0].kem ?? header.slots[0].type).replace("-", "")
            .toLowerCase(),
          type,
        );
      }
    }));
}

test("a file of recipients may mix PEM keys, age strings and comments", () =>
  inFolder(async ({ ok, write }) => {
    const keys = [
      await generateKey("EC", { curve: "P-256" }),
      await generateKey("RSA", { bits: 2048 }),
      await generateKey("X25519"),
      await generateKey("X25519"),
    ];
    const [ec, rsa, , removed] = await Promise.all(keys.map((key) => exportKey(key.publicKey)));
    const string = await exportKey(keys[2].publicKey, { format: "age" });
    const list = `# team\n${ec}\n${string} # laptop\n${rsa}${removed.replace(/^(?=.)/gm, "# ")}`;
    write("team", Buffer.from(`\ufeff${list.replaceAll("\n", "\r\n")}`, "utf16le"));
    const { stdout } = await ok(["seal", "-r", "team"], { input: "data" });
    for (const key of keys.slice(0, 3)) {
      assertBytes(await open(identity(key), stdout), text("data"));
    }
    await assert.rejects(open(identity(keys[3]), stdout), { code: "NO_MATCHING_KEY" });
  }));

test("private keys open as DER, as JWK, encrypted, and several to a file", () =>
  inFolder(async ({ ok, run, write }) => {
    const [key, other] = [await generateKey("X25519"), await generateKey("X25519")];
    const input = await seal(recipient(key.publicKey), text("data"));
    const age = { format: "age" };
    write("pass", "secret\n");
    for (
      const file of [
        await exportKey(key, { format: "der" }),
        JSON.stringify(await exportKey(key, { format: "jwk" })),
        `${await exportKey(other, age)}\n# mine\n${await exportKey(key, age)}\n`,
        await exportKey(key.publicKey) + await exportKey(other) +
        await exportKey(key),
        await exportKey(key, { passphrase: "secret", iterations: 1000 }),
      ]
    ) {
      write("key", file);
      const result = await ok(["open", "-k", "key", "--passphrase-file", "pass"], { input });
      assert.equal(result.text, "data");
    }
    assertExit(await run(["open", "-k", "key"], { input }), 2, /cannot ask for a passphrase/);
  }));

test("a key of the wrong kind is named as such", () =>
  withKey(async ({ run, write }) => {
    const key = await generateKey("X25519");
    const to = await exportKey(key.publicKey, { format: "age" });
    const input = await seal(recipient(key.publicKey), text("data"));
    const hybrid = await generateKey("MLKEM768-X25519");
    write("public", await exportKey(key.publicKey));
    write("private", await exportKey(key));
    write("signing", await exportKey((await generateKey("Ed448")).publicKey));
    write("hybrid", await exportKey(hybrid.publicKey, { format: "age" }));
    write("typo", `${to}\n${to.slice(0, -1)}\n`);
    write("cut", `${await exportKey(key.publicKey)}${to.slice(0, 30)} ${to.slice(30)}\n`);
    write("ssh", `${await exportKey(key.publicKey)}ssh-ed25519 AAAAC3NzaC1lZDI1NTE5 me\n`);
    write("chain", "-----BEGIN CERTIFICATE-----\nMAA=\n-----END CERTIFICATE-----\n".repeat(2));
    for (
      const [args, status, message] of [
        [["open", "-k", "public"], 1, /holds a public key, but opening needs the private key/],
        [["seal", "-r", "private"], 1, /private, line 1: this is a private key.*give it to -k/],
        [["seal", "-r", "key"], 1, /key: this is a secret key/],
        [["seal", "-r", "signing"], 1, /signing, line 1: .*Ed448/],
        [["seal", "-r", "typo"], 1, /typo, line 2: .*cut short/],
        [["seal", "-r", "cut"], 1, /cut, line 4: .*cut short/],
        [["seal", "-r", "ssh"], 1, /ssh, line 4: .*cut short/],
        [["seal", "-r", "chain"], 1, /chain, line 1: .*not a key, a certificate/],
        [["seal", "-r", "hybrid", "-r", to], 2, /post-quantum/],
      ]
    ) {
      assertExit(await run(args, { input }), status, message);
    }
  }));

test("age files are verified and read by range, but take no context and are not rewrapped", () =>
  withKey(async ({ ok, run, write }) => {
    const key = await generateKey("X25519");
    write("id", await exportKey(key, { format: "age" }));
    write("file", await sealAge(recipient(key.publicKey), pattern(200_000)));
    assert.equal((await ok(["verify", "-k", "id", "file"])).text, "file: OK, 200000 bytes\n");
    const part = await ok(["open", "-k", "id", "--range", "65530-65539", "file"]);
    assertBytes(part.stdout, pattern(10, 65530));
    assertExit(await run(["open", "-k", "id", "--context", "c", "file"]), 2, /--context/);
    assertExit(await run(["rewrap", "-k", "id", "--to-key", "key", "file"]), 1, /age file/);
  }));

test("an age passphrase is taken byte for byte", () =>
  inFolder(async ({ run }) => {
    const input = await sealAge(passphrase("caf\u00e9"), text("data"), { workFactor: 4 });
    const opening = (PASS) => run(["open", "--passphrase-env", "PASS"], { input, env: { PASS } });
    assert.equal(assertExit(await opening("caf\u00e9"), 0).text, "data");
    assertExit(await opening("cafe\u0301"), 1);
  }));

testVectors("the samples of a second implementation open", {
  load: () => JSON.parse(readVectorText("../samples/manifest.json")).samples,
  check: ({ file, size, context = "", opensWith }) =>
    inFolder(async ({ ok, write }) => {
      for (const { key, privateKey, passphrase } of opensWith) {
        write("key", key ?? privateKey ?? passphrase);
        const keys = [passphrase ? "--passphrase-file" : "-k", "key", "--context", context];
        const { stdout } = await ok([
          "open",
          ...keys,
          vectorPath(`../samples/${file}`),
        ]);
        assertBytes(stdout, pattern(size));
      }
    }),
});

test("keygen -y prints recipients, which -r takes joined, labelled or as an SSH line", () =>
  inFolder(async ({ ok, write }) => {
    write("id", AGE_IDENTITY + SSH.ed25519.key);
    const [age, ssh] = (await ok(["keygen", "-y", "id"])).text.trim().split("\n");
    assert.ok(AGE_IDENTITY.includes(age) && SSH.ed25519.line.startsWith(ssh));
    for (
      const [to, slots] of [[`${age},${ssh}`, 2], [`Public key: ${age}`, 1], [`no-pty ${ssh}`, 1]]
    ) {
      const { stdout: input } = await ok(["seal", "-r", to], { input: "data" });
      assert.equal((await inspect(input)).slots.length, slots);
      assert.equal((await ok(["open", "-k", "id"], { input })).text, "data");
    }
    write("list", SSH.ed25519.line + SSH.ecdsa.line);
    const { stderr } = await ok(["seal", "--format", "age", "-r", "list"]);
    assert.match(stderr, /^sealkit: warning: list, line 2: .*P-256.*left out\n$/);
  }));

test("keygen puts a key under a passphrase, which then opens it", () =>
  inFolder(async ({ ok, run, readText }) => {
    const given = ["--passphrase-env", "P"];
    const to =
      (await ok(["keygen", "--type", "x25519", ...given, "-o", "id"], { env: { P: "p" } })).text;
    assert.match(readText("id"), /^-----BEGIN AGE ENCRYPTED FILE-----\n/);
    const { stdout: input } = await ok(["seal", "-r", to], { input: "data" });
    const opening = (P) => run(["open", "-k", "id", ...given], { input, env: { P } });
    assert.equal(assertExit(await opening("p"), 0).text, "data");
    assertExit(await opening("q"), 1, /passphrase is wrong/);
  }));

test("the bundled command opens with an SSH key under a passphrase", () =>
  inFolder(async ({ ok, write }) => {
    write("key", SSH_LOCKED);
    write("phrase", PASSPHRASE);
    write("in", "hello");
    await ok(["seal", "-r", SSH.ed25519.line, "in", "-o", "out"]);
    const opened = await ok(["open", "-k", "key", "--passphrase-file", "phrase", "out"]);
    assert.equal(opened.text, "hello");
  }));
