import assert from "node:assert/strict";
import { test } from "node:test";
import { hasTripleDes } from "../../pkey/encoding/triple_des.ts";
import { cbc } from "@noble/ciphers/aes.js";
import { pbkdf2 } from "@noble/hashes/pbkdf2.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { derInteger, derOctets, derOid, derSequence } from "../../pkey/encoding/der_writer.ts";
import { exportKey, importKey } from "../../pkey/mod.ts";
import { assertFails, hex, pattern, text, unhex } from "../support/common.ts";
import { PRIVATE, PUBLIC } from "../support/key_fixtures.ts";
import { ENCRYPTED, OLD_CIPHERS, PASSPHRASE } from "../support/key_forms.ts";
import { derOf } from "../support/pem.ts";

const PBKDF2 = "1.2.840.113549.1.5.12";
const SCRYPT = "1.3.6.1.4.1.11591.4.11";

/** An encrypted key that asks for these costs. */
function asking(kdf, ...costs) {
  const derivation = derSequence(derOctets(pattern(8)), ...costs.map(derInteger));
  const cipher = derSequence(derOid("2.16.840.1.101.3.4.1.42"), derOctets(pattern(16)));
  const scheme = derSequence(derSequence(derOid(kdf), derivation), cipher);
  return derSequence(derSequence(derOid("1.2.840.113549.1.5.13"), scheme), derOctets(pattern(64)));
}

for (const [name, pem] of Object.entries(ENCRYPTED)) {
  test(`OpenSSL's encrypted key opens with its passphrase only: ${name}`, async () => {
    for (const passphrase of [PASSPHRASE, text(PASSPHRASE)]) {
      assert.equal(await exportKey(await importKey(pem, { passphrase })), PRIVATE.EC);
    }
    await assertFails(importKey(pem), "PASSPHRASE_REQUIRED");
    for (const passphrase of ["", `${PASSPHRASE} `, PASSPHRASE.normalize("NFD")]) {
      await assertFails(importKey(pem, { passphrase }), "AUTH_FAILED");
    }
  });
}

test("a wrong passphrase gives the same error when the padding happens to pass", async () => {
  const der = derOf(ENCRYPTED.pbkdf2);
  const [salt, iv, ciphertext] = /0408(.{16})020102.*012a0410(.{32})048190(.*)/.exec(hex(der))
    .slice(1).map(unhex);
  const lucky = (passphrase) => {
    try {
      return cbc(pbkdf2(sha256, passphrase, salt, { c: 2, dkLen: 32 }), iv).decrypt(ciphertext);
    } catch {
      return false;
    }
  };
  const guesses = Array.from({ length: 2000 }, (_, i) => `guess ${i}`).filter(lucky);
  assert.ok(guesses.length > 0 && lucky(PASSPHRASE) && !lucky("plainly wrong"));
  const usual = await assertFails(importKey(der, { passphrase: "plainly wrong" }), "AUTH_FAILED");
  for (const passphrase of guesses) {
    const error = await assertFails(importKey(der, { passphrase }), "AUTH_FAILED");
    assert.deepEqual([error.message, error.cause], [usual.message, undefined]);
  }
  der[der.length - 40] ^= 1;
  await assertFails(importKey(der, { passphrase: PASSPHRASE }), "AUTH_FAILED", /wrong, or/);
});

test("an old cipher is named with the way to convert it, before a passphrase is asked", async () => {
  for (const [cipher, pem] of Object.entries(OLD_CIPHERS)) {
    if (cipher === "DES-EDE3-CBC" && hasTripleDes()) {
      assert.equal((await importKey(pem, { passphrase: PASSPHRASE })).type, "EC");
      continue;
    }
    await assertFails(importKey(pem), "UNSUPPORTED", new RegExp(`with ${cipher}.*openssl pkcs8`));
  }
});

test("each cipher and KDF round-trips, with a fresh salt and IV", async () => {
  const key = await importKey(PRIVATE.X448);
  for (const cipher of ["aes-128-cbc", "aes-192-cbc", "aes-256-cbc"]) {
    for (const cost of [{ iterations: 9 }, { kdf: "scrypt", N: 16, r: 2, p: 3 }]) {
      const options = { passphrase: PASSPHRASE, cipher, ...cost };
      const pem = await exportKey(key, options);
      const der = await exportKey(key, { ...options, format: "der" });
      assert.match(pem, /^-----BEGIN ENCRYPTED PRIVATE KEY-----\n/);
      assert.notEqual(hex(der.subarray(-16)), hex(derOf(pem).subarray(-16)));
      for (const source of [pem, der]) {
        const again = await importKey(source, { passphrase: PASSPHRASE });
        assert.equal(await exportKey(again), PRIVATE.X448);
      }
    }
  }
});

test("the default is AES-256 under 600,000 rounds of PBKDF2 with SHA-256", async () => {
  const der = await exportKey(await importKey(PRIVATE.EC), { format: "der", passphrase: "p" });
  const parts = [
    derInteger(600_000),
    derOid("1.2.840.113549.2.9"),
    derOid("2.16.840.1.101.3.4.1.42"),
  ];
  assert.match(hex(der), new RegExp(parts.map(hex).join(".*")));
});

test("nothing is written in the clear when encryption was asked for", async () => {
  const key = await importKey(PRIVATE.EC);
  const passphrase = PASSPHRASE;
  await assertFails(exportKey(key, { cipher: "aes-256-cbc" }), "INVALID_ARGUMENT", /passphrase/);
  await assertFails(exportKey(key, { passphrase: "" }), "INVALID_ARGUMENT", /empty/);
  await assertFails(exportKey(key, { passphrase: null }), "INVALID_ARGUMENT", /null/);
  await assertFails(exportKey(key, { passphrase, format: "jwk" }), "INVALID_ARGUMENT");
  await assertFails(exportKey(key, { passphrase, N: 16 }), "INVALID_ARGUMENT", /"N"/);
  await assertFails(exportKey(key, { passphrase, traditional: true }), "UNSUPPORTED", /MD5/);
  await assertFails(exportKey(key, { passphrase, cipher: "des3" }), "UNSUPPORTED", /aes-256/);
  await assertFails(exportKey(await importKey(PUBLIC.EC), { passphrase }), "INVALID_KEY");
});

test("limits: the cost of the KDF, on reading and on writing", async () => {
  const within = [[PBKDF2, 1e7], [SCRYPT, 2 ** 18, 8, 8], [SCRYPT, 2, 1, 2 ** 21]];
  const past = [[PBKDF2, 1e7 + 1], [PBKDF2, 2n ** 2000n], [SCRYPT, 2 ** 18, 9, 1]];
  past.push([SCRYPT, 2 ** 18, 8, 9], [SCRYPT, 2, 1, 2 ** 21 + 1]);
  for (const costs of within) await assertFails(importKey(asking(...costs)), "PASSPHRASE_REQUIRED");
  for (const costs of past) await assertFails(importKey(asking(...costs)), "LIMIT_EXCEEDED");
  for (const costs of [[PBKDF2, 0], [PBKDF2, 1, 16], [SCRYPT, 3, 1, 1], [SCRYPT, 2, 0, 1]]) {
    await assertFails(importKey(asking(...costs)), "MALFORMED");
  }
  const key = await importKey(PRIVATE.EC);
  for (const cost of [{ iterations: 1e7 + 1 }, { kdf: "scrypt", N: 2 ** 19 }]) {
    await assertFails(exportKey(key, { passphrase: "p", ...cost }), "LIMIT_EXCEEDED");
  }
});

test("a signal stops the derivation", async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const pending = importKey(asking(PBKDF2, 100_000), { passphrase: "p", signal });
  controller.abort(new Error("stop"));
  await assert.rejects(pending, /stop/);
  await assert.rejects(exportKey(await importKey(PRIVATE.EC), { passphrase: "p", signal }), /stop/);
});
