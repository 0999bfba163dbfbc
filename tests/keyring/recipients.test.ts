import assert from "node:assert/strict";
import { test } from "node:test";
import { base64 } from "@scure/base";
import { formatRecipients, parseRecipients } from "../../keyring/mod.ts";
import { exportKey, importKey } from "../../pkey/mod.ts";
import { inspectAge, sealAge } from "../../stream/age/mod.ts";
import { seal } from "../../stream/mod.ts";
import * as files from "../fixtures/recipients/key_files.ts";
import { assertFails, hex, pattern, text } from "../support/common.ts";
import { assertSealsTo, person } from "./support.ts";

const { CHAIN, SSH } = files;
/** The example of age's specification. */
const HARDWARE = "age1tag1qt8lw0ual6avlwmwatk888yqnmdamm7xfd0wak53ut6elz5c4swx2yqdj4e";
const sshLine = (type) =>
  `${type} ${
    base64.encode(Uint8Array.of(0, 0, 0, type.length, ...text(type), ...pattern(40)))
  } key`;

test("every key counts, in any two notations and either order", async () => {
  const notations = [
    ({ pem }) => pem,
    ({ jwk }) => JSON.stringify(jwk),
    ({ jwk }) => JSON.stringify({ keys: [jwk] }, null, 2),
    ({ bare }) => bare,
    ({ pem }) => base64.encode(text(pem)),
    ({ age }) => age,
    ({ age }) => age.toUpperCase(),
    ({ age }) => `Public key: ${age}`,
  ];
  const [a, b] = [await person(), await person()];
  for (const first of notations) {
    for (const second of notations) {
      assert.deepEqual(await assertSealsTo(`${first(a)}\n${second(b)}\n`, [a.key, b.key]), []);
    }
    const ssh = await importKey(SSH.ed25519.key);
    await assertSealsTo(`${SSH.ed25519.line}${first(a)}`, [a.key, ssh]);
    await assertSealsTo(`${first(a)}\n${files.SSH_BLOCK}`, [a.key, ssh]);
  }
  await assertSealsTo(`${a.age},${b.age}, ${a.age}`, [a.key, b.key]);
  await assertSealsTo(`This is Ann's key:\n${a.pem}Thanks!\n# ${b.age}\n`, [a.key]);
});

test("what looks like a key and cannot be read is named by its line", async () => {
  const [a, b] = [await person(), await person()];
  for (
    const broken of [
      b.age.slice(0, -1),
      b.pem.slice(1),
      b.pem.replace(/-----END.*/, ""),
      JSON.stringify(b.jwk).slice(0, -1),
      JSON.stringify({ key: b.jwk }),
      b.bare.slice(0, -9),
      SSH.rsa.line.slice(0, 90),
      hex(pattern(32, 150)),
      "age1yubikey1qwt50d05nh5vutpdzmlg5wn80xq5negm4uj9ghv0snvdd3yysf5yw3rhl3t",
      await exportKey(b.key),
    ]
  ) {
    const codes = ["MALFORMED", "INVALID_KEY", "UNSUPPORTED"];
    await assertFails(parseRecipients(`${a.pem}\n${broken}\n`), codes, /^line 5: /);
  }
  await assertFails(parseRecipients(`${a.age}\nbob\n`), "MALFORMED", /^line 2: this is not a key/);
  await assertFails(parseRecipients("# nobody\n"), "INVALID_KEY", /holds no key/);
  await assertFails(parseRecipients(undefined), "INVALID_ARGUMENT", /variable set/);
  await assertFails(parseRecipients(" ".repeat(2 ** 20 + 1)), "LIMIT_EXCEEDED");
  await assertFails(parseRecipients(`${a.age}\n`.repeat(1025)), "LIMIT_EXCEEDED");
});

test("of a chain, the leaf alone counts, wherever it stands", async () => {
  const leaf = await importKey(CHAIN.leaf.key);
  const join = (names) => names.split(" ").map((name) => CHAIN[name].certificate).join("");
  for (
    const order of ["leaf", "leaf issuer", "issuer leaf", "root leaf issuer", "root issuer leaf"]
  ) {
    assert.deepEqual(await assertSealsTo(join(order), [leaf]), []);
    assert.ok((await importKey(join(order))).equals(leaf));
  }
  assert.match((await assertSealsTo(join("root leaf"), [leaf]))[0], /line 1: .*authority's/);
  await assertFails(parseRecipients(join("issuer root")), "INVALID_KEY", /authority's/);
});

test("of a JWK Set, the keys count that use, key_ops and alg allow for encryption", async () => {
  const [a, b] = [await person(), await person("EC", { curve: "P-256" })];
  const set = (mark) => JSON.stringify({ keys: [{ ...b.jwk, ...mark }, a.jwk] }, null, 1);
  for (const mark of [{ use: "sig" }, { key_ops: ["verify"] }, { alg: "ES256" }, { kty: "new" }]) {
    assert.match((await assertSealsTo(set(mark), [a.key])).join(), /^line \d+: .*left out$/);
  }
  for (
    const mark of [{ use: "enc" }, { key_ops: [] }, { key_ops: ["deriveKey"] }, { alg: "ECDH-ES" }]
  ) {
    assert.deepEqual(await assertSealsTo(set(mark), [a.key, b.key]), []);
  }
  const signing = JSON.stringify({ keys: [{ ...b.jwk, use: "sig" }] });
  await assertFails(parseRecipients(signing), "INVALID_KEY", /"use"/);
});

test("authorized_keys gives its usable keys, and a warning for each of the others", async () => {
  const keys = await Promise.all(Object.values(SSH).map(({ key }) => importKey(key)));
  const file = [
    `command="echo \\"a b\\" # c",no-pty ${SSH.ed25519.line}`,
    `${sshLine("sk-ssh-ed25519@openssh.com")}\n`,
    `from="10.0.0.1" ${SSH.rsa.line}`,
    files.SSH_RSA_1024,
    SSH.ecdsa.line,
    `${sshLine("ssh-dss")}\n`,
  ].join("");
  const warnings = await assertSealsTo(file, keys);
  assert.deepEqual(warnings.map((it) => it.split(":")[0]), ["line 2", "line 4", "line 6"]);
  assert.match(warnings[0], /security token/);
  assert.match((await assertSealsTo(file, keys.slice(0, 2), { format: "age" }))[2], /line 5/);
  await assertFails(parseRecipients(`cert-authority ${SSH.rsa.line}`), "UNSUPPORTED", /marked/);
});

test("a hardware key's recipient seals age files only, and a refusal lists only age's types", async () => {
  const hardware = await parseRecipients(HARDWARE);
  assert.equal((await inspectAge(await sealAge(hardware, "data"))).stanzas[0].type, "p256tag");
  await assertFails(seal(hardware, "data"), "UNSUPPORTED", /only age files/);
  const { message } = await assertFails(importKey(HARDWARE), "UNSUPPORTED");
  assert.doesNotMatch(message, /HMAC|SipHash/);
});

test("formatRecipients gives what the makers of the keys gave", async () => {
  const age = /age1\w+/.exec(files.AGE_IDENTITY)[0];
  const line = SSH.ed25519.line.split(" ", 2).join(" ");
  assert.deepEqual(await formatRecipients(files.AGE_IDENTITY + files.SSH_LOCKED), [age, line]);
  await assertFails(formatRecipients(hex(pattern(32))), "INVALID_KEY", /no public half/);
});
