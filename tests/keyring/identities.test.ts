import assert from "node:assert/strict";
import { test } from "node:test";
import { base64 } from "@scure/base";
import { parseIdentities, parseRecipients } from "../../keyring/mod.ts";
import * as der from "../../pkey/encoding/der_writer.ts";
import { hasTripleDes } from "../../pkey/encoding/triple_des.ts";
import { exportKey, importKey } from "../../pkey/mod.ts";
import { openAge, sealAge } from "../../stream/age/mod.ts";
import { open, passphrase, recipient, seal } from "../../stream/mod.ts";
import * as files from "../fixtures/recipients/key_files.ts";
import { assertBytes, assertFails, hex, pattern, text } from "../support/common.ts";
import { derOf, pemOf } from "../support/pem.ts";
import { person } from "./support.ts";

const { AGE_IDENTITY, CHAIN, PASSPHRASE, SSH, SSH_LOCKED } = files;
const PLUGIN = "AGE-PLUGIN-EXAMPLE-1VYS8GMMTV4HZQ6TWYPEKCMM5YPHKUEGQZJNRD";
const FORMATS = [[seal, open], [sealAge, openAge]];
const protect = (file, armor) => sealAge(passphrase(PASSPHRASE), file, { workFactor: 2, armor });

test("OpenSSH keys are those of their public lines, and open what age sealed to them", async () => {
  for (const [type, { key, line }] of Object.entries(SSH)) {
    const { publicKey } = await importKey(key);
    assert.equal(await exportKey(publicKey, { format: "ssh" }), line.split(" ", 2).join(" "));
    assert.ok((await importKey(line)).equals(publicKey));
    if (type === "ecdsa") continue;
    const sealed = base64.decode(files.AGE_TO_SSH[type]);
    assertBytes(await openAge(await parseIdentities(key), sealed), text("hello\n"));
  }
});

test("a locked key needs its passphrase, and bcrypt's rounds are limited", async () => {
  const { publicKey } = await importKey(SSH_LOCKED, { passphrase: PASSPHRASE });
  assert.ok(publicKey.equals(await importKey(SSH.ed25519.line)));
  await assertFails(parseIdentities(SSH_LOCKED), "PASSPHRASE_REQUIRED");
  await assertFails(parseIdentities(SSH_LOCKED, { passphrase: "pear" }), "AUTH_FAILED");
  const costly = derOf(SSH_LOCKED);
  costly[63] = 1;
  await assertFails(importKey(pemOf("OPENSSH PRIVATE KEY", costly)), "LIMIT_EXCEEDED", /rounds/);
});

test("a passphrase is asked for only if its key is needed, and then once", async () => {
  const other = await person();
  const lockedPem = await exportKey(other.key, { passphrase: PASSPHRASE, iterations: 1 });
  const lockedAge = await protect(await exportKey(other.key, { format: "age" }), true);
  for (const [sealTo, openWith] of FORMATS) {
    for (
      const [file, to] of [
        [SSH_LOCKED, await parseRecipients(SSH.ed25519.line)],
        [lockedPem, recipient(other.key)],
        [new TextDecoder().decode(lockedAge), recipient(other.key)],
      ]
    ) {
      let asked = 0;
      const keys = await parseIdentities(file + AGE_IDENTITY, {
        passphrase: () => (asked++, PASSPHRASE),
      });
      await openWith(keys, await sealTo([to, keys[1]].flat(), "data"));
      assert.equal(asked, 0);
      const sealed = await sealTo(to, "data");
      for (const opened of await Promise.all([1, 2].map(() => openWith(keys, sealed)))) {
        assertBytes(opened, text("data"));
      }
      assert.equal(asked, 1);
    }
  }
  const never = await parseIdentities(SSH_LOCKED, { passphrase: assert.fail });
  const toRsa = await parseRecipients(SSH.rsa.line);
  for (const [sealTo, openWith] of FORMATS) {
    await assertFails(openWith(never, await sealTo(toRsa, "data")), "NO_MATCHING_KEY");
  }
});

test("a key that stays locked does not hide the next", async () => {
  const [a, b] = [await person(), await person()];
  const lock = ({ key }, passphrase) => exportKey(key, { passphrase, iterations: 1 });
  const keys = await parseIdentities(await lock(a, "a") + await lock(b, "b"), {
    passphrase: () => "b",
  });
  for (const [sealTo, openWith] of FORMATS) {
    await openWith(keys, await sealTo(recipient(b.key), "data"));
    await assertFails(openWith(keys, await sealTo(recipient(a.key), "data")), "AUTH_FAILED");
  }
});

test("a key file under age's passphrase opens, binary or armored, with a secret key too", async () => {
  for (const file of [AGE_IDENTITY, hex(pattern(32))]) {
    const sealed = await seal(await parseIdentities(file), "data");
    for (const armor of [false, true]) {
      for (const given of [PASSPHRASE, () => ["pear", PASSPHRASE]]) {
        await open(
          await parseIdentities(await protect(file, armor), { passphrase: given }),
          sealed,
        );
      }
    }
  }
  await assertFails(
    parseIdentities(await protect(AGE_IDENTITY), { passphrase: "pear" }),
    "AUTH_FAILED",
  );
});

test("a plugin's line leaves the native keys working, and alone it is named", async () => {
  const sealed = await sealAge(await parseIdentities(AGE_IDENTITY), "data");
  for (const file of [`${PLUGIN}\n${AGE_IDENTITY}`, AGE_IDENTITY + PLUGIN]) {
    const warnings = [];
    await openAge(await parseIdentities(file, { onWarning: (it) => warnings.push(it) }), sealed);
    assert.match(warnings.join(), /age-plugin-example/);
  }
  await assertFails(parseIdentities(PLUGIN), "UNSUPPORTED", /runs no plugins/);
  const hardware = "age1tag1qt8lw0ual6avlwmwatk888yqnmdamm7xfd0wak53ut6elz5c4swx2yqdj4e";
  const foreign = await sealAge(await parseRecipients(hardware), "data");
  await assertFails(
    openAge(await parseIdentities(AGE_IDENTITY), foreign),
    "NO_MATCHING_KEY",
    /plugin/,
  );
  await assertFails(parseIdentities(SSH.rsa.line), "INVALID_KEY", /needs the private key/);
});

test("PKCS#12 gives its key once its MAC is right", async () => {
  const leaf = await importKey(CHAIN.leaf.key);
  const options = { passphrase: PASSPHRASE };
  for (const [kind, bundle] of Object.entries(files.PKCS12)) {
    const bytes = base64.decode(bundle);
    if (kind === "legacy" && !hasTripleDes()) {
      await assertFails(importKey(bytes, options), "UNSUPPORTED", /runtime lacks; extract/);
      continue;
    }
    assert.ok((await importKey(bytes, options)).publicKey.equals(leaf));
    await open(await parseIdentities(bytes, options), await seal(recipient(leaf), "data"));
    await assertFails(importKey(bytes), "PASSPHRASE_REQUIRED");
    await assertFails(importKey(bytes, { passphrase: "pear" }), "AUTH_FAILED");
    // A byte of the certificate, which only the MAC covers.
    bytes[300] ^= 1;
    await assertFails(importKey(bytes, options), "AUTH_FAILED");
  }
});

test("a PKCS#12 MAC of more than a million iterations is refused before the work", async () => {
  const [data, sha256] = ["1.2.840.113549.1.7.1", "2.16.840.1.101.3.4.2.1"];
  const bundle = der.derSequence(
    der.derInteger(3),
    der.derSequence(der.derOid(data), der.derExplicit(0, der.derOctets(der.derSequence()))),
    der.derSequence(
      der.derSequence(der.derAlgorithm({ oid: sha256 }), der.derOctets(pattern(32))),
      der.derOctets(pattern(8)),
      der.derInteger(1_000_001),
    ),
  );
  await assertFails(importKey(bundle, { passphrase: PASSPHRASE }), "LIMIT_EXCEEDED", /1000001/);
});
