// RSA's operations, against what OpenSSL computed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { sha256 } from "@noble/hashes/sha2.js";
import {
  decrypt,
  encrypt,
  exportKey,
  importKey,
  providerOf,
  sign,
  verify,
  verifyRecover,
} from "../../pkey/mod.ts";
import { bigIntRsa, checkedInverse } from "../../pkey/rsa/raw.ts";
import { assertBytes, assertFails, hex, pattern, RUNTIME, text, unhex } from "../support/common.ts";
import { flipped, onEveryProvider } from "../support/pkey.ts";
import * as answers from "./rsa_answers.ts";

const MESSAGE = text("sample");
const load = () => importKey(answers.RSA_KEY);

for (const [settings, expected] of answers.SIGNATURES) {
  test(`RSA signs as OpenSSL does with ${JSON.stringify(settings)}`, async () => {
    const key = await load();
    await onEveryProvider(async (provider) => {
      const options = { ...settings, provider };
      const signature = await sign(key, MESSAGE, options);
      assert.equal(hex(sha256(signature)), expected);
      assert.equal(await verify(key, signature, MESSAGE, options), true);
      assert.equal(await verify(key, signature, flipped(MESSAGE), options), false);
      const wrong = [flipped(signature), signature.subarray(1), Uint8Array.of(0, ...signature)];
      for (const bad of [...wrong, new Uint8Array(256), new Uint8Array(256).fill(255)]) {
        assert.equal(await verify(key, bad, MESSAGE, options), false);
      }
    });
  });
}

for (const [settings, ciphertext] of answers.CIPHERTEXTS) {
  test(`RSA decrypts OpenSSL's ciphertext with ${JSON.stringify(settings)}`, async () => {
    const key = await load();
    await onEveryProvider(async (provider) => {
      const options = { ...settings, provider };
      assertBytes(await decrypt(key, unhex(ciphertext), options), MESSAGE);
      const ours = await encrypt(key, MESSAGE, options);
      assertBytes(await decrypt(key, ours, { ...settings, provider: "noble" }), MESSAGE);
      assert.notEqual(hex(await encrypt(key, MESSAGE, options)), hex(ours));
    });
  });
}

test("the runtime does the common RSA operations", async () => {
  const key = await load();
  for (const provider of RUNTIME === "web" ? ["webcrypto"] : ["node", "webcrypto"]) {
    for (const operation of ["sign", "verify", "encrypt", "decrypt"]) {
      assert.equal(await providerOf(key, operation, { provider }), provider);
      assert.notEqual(await providerOf(key, operation), "noble");
    }
    assert.equal(await providerOf(key, "sign", { padding: "pss", provider }), provider);
    assert.equal(await providerOf(key, "verify", { padding: "pss", provider }), provider);
  }
  const raw = await providerOf(key, "decrypt", { padding: "pkcs1" });
  assert.equal(raw, RUNTIME === "web" ? "noble" : "node");
});

test("PSS salt lengths: max to sign and auto to verify, unless one is named", async () => {
  const key = await load();
  await onEveryProvider(async (provider) => {
    const pss = (saltLength) => ({ padding: "pss", saltLength, provider });
    const accepted = async (signature) => {
      const lengths = [undefined, "auto", "auto-digestmax", "digest", "max", 0, 11, 32, 222];
      const verdicts = await Promise.all(
        lengths.map((n) => verify(key, signature, MESSAGE, pss(n))),
      );
      return lengths.filter((_, i) => verdicts[i]);
    };
    const any = [undefined, "auto", "auto-digestmax"];
    assert.deepEqual(await accepted(unhex(answers.SALTED_SIGNATURE)), [...any, 11]);
    assert.deepEqual(await accepted(await sign(key, MESSAGE, pss())), [...any, "max", 222]);
    for (const length of ["digest", "auto-digestmax"]) {
      assert.deepEqual(await accepted(await sign(key, MESSAGE, pss(length))), [
        ...any,
        "digest",
        32,
      ]);
    }
    await assertFails(sign(key, MESSAGE, pss(223)), "INVALID_ARGUMENT", /0 to 222/);
    await assertFails(sign(key, MESSAGE, pss("long")), "INVALID_ARGUMENT", /"max"/);
  });
});

test("verifyRecover gives the digest, or all that a bare signature holds", async () => {
  const key = await load();
  const block = pattern(256);
  await onEveryProvider(async (provider) => {
    for (const [padding, most] of [["pkcs1", 245], ["x931", 254]]) {
      const options = { padding, provider };
      const signature = await sign(key, MESSAGE, options);
      const named = await verifyRecover(key, signature, { ...options, digest: "sha256" });
      assertBytes(named, sha256(MESSAGE));
      await assertFails(
        verifyRecover(key, signature, { ...options, digest: "sha1" }),
        "AUTH_FAILED",
      );
      await assertFails(verifyRecover(key, flipped(signature), options), "AUTH_FAILED");
      const bare = { ...options, prehashed: true };
      for (const data of [0, 1, most - 1, most].map((length) => pattern(length))) {
        assertBytes(await verifyRecover(key, await sign(key, data, bare), options), data);
      }
      await assertFails(sign(key, pattern(most + 1), bare), "LIMIT_EXCEEDED");
    }
    const none = { padding: "none", provider };
    assertBytes(await verifyRecover(key, await sign(key, block, none), none), block);
  });
});

test("each encryption padding takes from no bytes up to its limit", async () => {
  const key = await load();
  const limits = [[{}, 214], [{ digest: "sha256" }, 190], [{ padding: "pkcs1" }, 245]];
  await onEveryProvider(async (provider) => {
    for (const [settings, most] of limits) {
      const options = { ...settings, provider };
      for (const data of [pattern(0), pattern(most)]) {
        const result = await decrypt(key, await encrypt(key, data, options), options);
        assertBytes(result, data);
        assert.equal(result.buffer.byteLength, data.length);
      }
      await assertFails(encrypt(key, pattern(most + 1), options), "LIMIT_EXCEEDED", /at most/);
    }
    const none = { padding: "none", provider };
    assertBytes(await decrypt(key, await encrypt(key, pattern(256), none), none), pattern(256));
    await assertFails(encrypt(key, pattern(255), none), "INVALID_ARGUMENT");
    await assertFails(encrypt(key, new Uint8Array(256).fill(255), none), "INVALID_ARGUMENT");
  });
});

test("OAEP fails with one message, whatever the cause", async () => {
  const key = await load();
  const good = await encrypt(key, MESSAGE);
  const block = await decrypt(key, good, { padding: "none" });
  const faulty = [0, 1, 30, 100].map((i) => encrypt(key, flipped(block, i), { padding: "none" }));
  const sizes = [new Uint8Array(0), new Uint8Array(257), new Uint8Array(256).fill(255)];
  const messages = new Set();
  await onEveryProvider(async (provider) => {
    for (const bad of [...await Promise.all(faulty), ...sizes]) {
      messages.add((await assertFails(decrypt(key, bad, { provider }), "AUTH_FAILED")).message);
    }
    await assertFails(decrypt(key, good, { provider, digest: "sha256" }), "AUTH_FAILED");
    await assertFails(decrypt(key, good, { provider, label: "other" }), "AUTH_FAILED");
  });
  assert.equal(messages.size, 1);
});

test("bad PKCS#1 v1.5 padding gives OpenSSL's stand-in, or an error on request", async () => {
  const key = await load();
  await onEveryProvider(async (provider) => {
    const options = { padding: "pkcs1", provider };
    for (const [i, expected] of answers.STAND_INS.entries()) {
      const bad = new Uint8Array(256).fill(i + 1);
      assert.equal(hex(sha256(await decrypt(key, bad, options))), expected);
      await assertFails(decrypt(key, bad, { ...options, implicitRejection: false }), "AUTH_FAILED");
    }
  });
});

test("SSLv23 sets the rollback mark, and refuses only a block that has all of it", async () => {
  const key = await load();
  const [sslv23, none] = [{ padding: "sslv23" }, { padding: "none" }];
  const marked = await encrypt(key, MESSAGE, sslv23);
  const block = await decrypt(key, marked, none);
  assert.equal(hex(block.subarray(-15)), `030303030303030300${hex(MESSAGE)}`);
  assertBytes(await decrypt(key, marked, { padding: "pkcs1" }), MESSAGE);
  await assertFails(decrypt(key, marked, sslv23), "AUTH_FAILED", /rollback/);
  const seven = await encrypt(key, flipped(block, 256 - 15), none);
  assertBytes(await decrypt(key, seven, sslv23), MESSAGE);
});

test("a setting that does not fit the padding or the operation is refused", async () => {
  const key = await load();
  for (
    const options of [
      { padding: "oaep" },
      { saltLength: 20 },
      { mgf1Digest: "sha1" },
      { padding: "none", digest: "sha256" },
      { padding: "x931", digest: "sha224" },
      { controls: ["rsa_oaep_md:sha256"] },
    ]
  ) await assertFails(sign(key, MESSAGE, options), "UNSUPPORTED");
  await assertFails(encrypt(key, MESSAGE, { padding: "pss" }), "UNSUPPORTED");
  await assertFails(encrypt(key, MESSAGE, { padding: "pkcs1", label: "x" }), "UNSUPPORTED");
  await assertFails(verifyRecover(key, MESSAGE, { padding: "pss" }), "UNSUPPORTED");
  await assertFails(sign(key, MESSAGE, { padding: "pkcs2" }), "INVALID_ARGUMENT");
  const ready = { prehashed: true, digest: "sha256" };
  await assertFails(sign(key, MESSAGE, ready), "INVALID_ARGUMENT", /32 bytes/);
});

test("control strings set what typed options do", async () => {
  const key = await load();
  const controls = ["rsa_padding_mode:oaep", "rsa_oaep_md:sha256", "rsa_oaep_label:ff00"];
  assertBytes(await decrypt(key, unhex(answers.CIPHERTEXTS[1][1]), { controls }), MESSAGE);
  const signature = await sign(key, MESSAGE, { controls: ["pad-mode:pss", "rsa_pss_saltlen:-1"] });
  assert.ok(await verify(key, signature, MESSAGE, { padding: "pss", saltLength: 32 }));
});

test("a key of three primes, 1025 bits and the exponent 3 works and is written back", async () => {
  const key = await importKey(answers.THREE_PRIME_KEY);
  assert.equal(await exportKey(key), answers.THREE_PRIME_KEY);
  assert.equal(
    await exportKey(await importKey(await exportKey(key, { format: "jwk" }))),
    answers.THREE_PRIME_KEY,
  );
  await onEveryProvider(async (provider) => {
    assertBytes(await sign(key, MESSAGE, { provider }), unhex(answers.THREE_PRIME_SIGNATURE));
    assertBytes(await decrypt(key, await encrypt(key, MESSAGE), { provider }), MESSAGE);
    const signature = await sign(key, MESSAGE, { padding: "pss", provider });
    assert.ok(await verify(key, signature, MESSAGE, { padding: "pss", provider: "noble" }));
  });
  await assertFails(encrypt(key, MESSAGE, { digest: "sha512" }), "INVALID_ARGUMENT", /too small/);
});

test("a faulty private operation releases nothing", async () => {
  const inverse = (key) => async (block) => flipped(await bigIntRsa.inverse(key)(block));
  const faulty = checkedInverse({ ...bigIntRsa, inverse }, await load());
  await assertFails(faulty(pattern(256)), "INVALID_KEY", /wrong result/);
});

test("a non-extractable CryptoKey decrypts and signs, and names its limits", async () => {
  const key = await load();
  const hold = (algorithm) => exportKey(key, { format: "cryptokey", algorithm });
  const held = await importKey(await hold("RSA-OAEP"));
  assert.equal(held.extractable, false);
  const options = { digest: "sha256" };
  const ciphertext = await encrypt(key, MESSAGE, options);
  assertBytes(await decrypt(held, ciphertext, options), MESSAGE);
  await assertFails(decrypt(held, flipped(ciphertext), options), "AUTH_FAILED");
  await assertFails(decrypt(held, ciphertext), "UNSUPPORTED", /digest: "SHA-256"/);
  await assertFails(sign(held, MESSAGE), "UNSUPPORTED", /can only decrypt/);
  for (const [algorithm, padding] of [["RSASSA-PKCS1-v1_5", "pkcs1"], ["RSA-PSS", "pss"]]) {
    const signature = await sign(await importKey(await hold(algorithm)), MESSAGE, { padding });
    assert.ok(await verify(key, signature, MESSAGE, { padding }));
  }
});

test("a non-extractable CryptoKey is paired only with its own public key", async () => {
  const key = await load();
  const jwk = await exportKey(key.publicKey, { format: "jwk" });
  const other = await importKey({ ...jwk, n: `${jwk.n.slice(0, 9)}AAAA${jwk.n.slice(13)}` });
  for (const algorithm of ["RSA-OAEP", "RSA-PSS", "RSASSA-PKCS1-v1_5"]) {
    const [privateKey, own, foreign] = await Promise.all(
      [key, key.publicKey, other].map((half) =>
        exportKey(half, { format: "cryptokey", algorithm })
      ),
    );
    assert.ok((await importKey({ privateKey, publicKey: own })).publicKey.equals(key));
    await assertFails(importKey({ privateKey, publicKey: foreign }), "INVALID_KEY", /belong/);
  }
});
