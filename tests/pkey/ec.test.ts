import assert from "node:assert/strict";
import { test } from "node:test";
import { sha256 } from "@noble/hashes/sha2.js";
import {
  checkKey,
  derive,
  exportKey,
  generateKey,
  importKey,
  providerOf,
  sign,
  verify,
} from "../../pkey/mod.ts";
import { assertFails, hex, pattern, text, unhex } from "../support/common.ts";
import { CURVE_NAMES, flipped, onEveryProvider } from "../support/pkey.ts";
import { EC_ANSWERS } from "./curve_answers.ts";

const MESSAGE = text("sealkit");
const secretKey = (curve, secret) =>
  importKey(unhex(secret), { format: "raw", type: "EC", curve, private: true });
const publicKey = (curve, point) => importKey(point, { format: "raw", type: "EC", curve });

for (const curve of CURVE_NAMES) {
  const known = EC_ANSWERS[curve];

  test(`ECDSA on ${curve} agrees with OpenSSL, and between providers`, async () => {
    const key = await secretKey(curve, known.secret);
    await onEveryProvider(async (provider) => {
      assert.ok(await verify(key.publicKey, unhex(known.signature), MESSAGE, { provider }));
      assert.ok(
        !await verify(key.publicKey, unhex(known.signature), flipped(MESSAGE), { provider }),
      );
    });
    for (const options of [{}, { digest: "sha512", encoding: "p1363" }, { digest: "sha3-224" }]) {
      await onEveryProvider(async (provider) => {
        const signature = await sign(key, MESSAGE, { ...options, provider });
        const other = provider === "noble" ? undefined : "noble";
        assert.ok(await verify(key, signature, MESSAGE, { ...options, provider: other }));
      });
    }
  });

  test(`ECDH on ${curve} gives OpenSSL's secret`, async () => {
    const [key, peer] = [
      await secretKey(curve, known.secret),
      await publicKey(curve, unhex(known.peer)),
    ];
    await onEveryProvider(async (provider) => {
      assert.equal(hex(await derive(key, peer, { provider })), known.shared);
    });
    await assertFails(publicKey(curve, flipped(unhex(known.peer))), "INVALID_KEY", /not a point/);
    await assertFails(publicKey(curve, Uint8Array.of(0)), "INVALID_KEY");
  });

  test(`every provider generates sound keys on ${curve}`, () =>
    onEveryProvider(async (provider) => {
      const key = await generateKey("EC", { curve, provider });
      await checkKey(key);
      assert.equal(key.details.curve, curve);
    }));
}

test("deterministic ECDSA gives the signatures of RFC 6979, A.2.5", async () => {
  const key = await secretKey(
    "P-256",
    "c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721",
  );
  const answers = {
    sha256: "efd48b2aacb6a8fd1140dd9cd45e81d69d2c877b56aaf991c34d0ea84eaf3716" +
      "f7cb1c942d657c41d436c7a1b6e29f65f3e900dbb9aff4064dc4ab2f843acda8",
    sha1: "61340c88c3aaebeb4f6d667f672ca9759a6ccaa9fa8811313039ee4a35471d32" +
      "6d7f147dac089441bb2e2fe8f7a3fa264b9c475098fdcf6e00d7c996e1b8b7eb",
  };
  for (const [digest, expected] of Object.entries(answers)) {
    const controls = [`digest:${digest}`, "nonce-type:1"];
    assert.equal(hex(await sign(key, text("sample"), { controls, encoding: "p1363" })), expected);
  }
  const ready = { prehashed: true, encoding: "p1363" };
  assert.equal(hex(await sign(key, sha256(text("sample")), ready)), answers.sha256);
  await assertFails(
    sign(key, pattern(31), { ...ready, digest: "sha256" }),
    "INVALID_ARGUMENT",
    /32 bytes/,
  );
});

test("ECDSA signatures in any but their one encoding are false on every provider", async () => {
  const key = await generateKey("EC", { curve: "P-256" });
  const der = await sign(key, MESSAGE);
  const order = "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551";
  const malformed = {
    der: [
      new Uint8Array(0),
      der.subarray(0, -1),
      Uint8Array.of(...der, 0),
      Uint8Array.of(0x30, 0x81, ...der.subarray(1)),
      Uint8Array.of(0x30, der[1] + 1, 2, der[3] + 1, 0, ...der.subarray(4)),
      unhex("3006 020100 020100"),
    ],
    p1363: [der, new Uint8Array(64), new Uint8Array(63), unhex(order + order)],
  };
  await onEveryProvider(async (provider) => {
    assert.ok(await verify(key, der, MESSAGE, { provider }));
    for (const [encoding, signatures] of Object.entries(malformed)) {
      for (const signature of signatures) {
        assert.equal(await verify(key, signature, MESSAGE, { encoding, provider }), false);
      }
    }
  });
});

test("ECDH passes its secret through the X9.63 KDF when asked", async () => {
  const known = EC_ANSWERS["P-256"];
  const [key, peer] = [
    await secretKey("P-256", known.secret),
    await publicKey("P-256", unhex(known.peer)),
  ];
  const controls = ["kdf-type:X963KDF", "kdf-digest:SHA256", "kdf-outlen:40", "hexkdf-ukm:0102"];
  assert.equal(hex(await derive(key, peer, { controls })), known.expanded);
  await assertFails(derive(key, peer, { controls: controls.slice(1) }), "INVALID_ARGUMENT", /kdf/);
  await assertFails(derive(key, peer, { controls: controls.slice(0, 2) }), "INVALID_ARGUMENT");
});

test("EC keys need a known curve, a scalar in range and a peer on the same curve", async () => {
  await assertFails(generateKey("EC"), "INVALID_ARGUMENT", /curve must be/);
  await assertFails(generateKey("EC", { curve: "P-192" }), "UNSUPPORTED", /P-224/);
  await assertFails(secretKey("P-256", "00".repeat(32)), "INVALID_KEY", /range/);
  await assertFails(secretKey("P-256", "ff".repeat(32)), "INVALID_KEY", /range/);
  const key = await generateKey("EC", { curve: "prime256v1" });
  await assertFails(
    derive(key, await generateKey("EC", { curve: "P-384" })),
    "INVALID_KEY",
    /parameters/,
  );
  await assertFails(derive(key, await generateKey("SM2")), "INVALID_KEY", /SM2/);
});

test("non-extractable EC CryptoKeys sign and derive, each for its own algorithm", async () => {
  const make = (name, usages) =>
    crypto.subtle.generateKey({ name, namedCurve: "P-256" }, false, usages);
  const peer = await generateKey("EC", { curve: "P-256" });
  const signer = await importKey(await make("ECDSA", ["sign", "verify"]));
  assert.equal(await providerOf(signer, "sign"), "webcrypto");
  assert.ok(await verify(signer, await sign(signer, MESSAGE), MESSAGE, { provider: "noble" }));
  await assertFails(derive(signer, peer), "UNSUPPORTED", /non-extractable/);
  await assertFails(sign(signer, pattern(32), { prehashed: true }), "UNSUPPORTED");
  await assertFails(exportKey(signer), "INVALID_KEY", /non-extractable/);

  for (const usage of ["deriveBits", "deriveKey"]) {
    const pair = await make("ECDH", [usage]);
    const [whole, bare] = [await importKey(pair), await importKey(pair.privateKey)];
    assert.equal(hex(await derive(bare, peer)), hex(await derive(peer, whole)));
    await assertFails(() => bare.publicKey, "INVALID_KEY", /CryptoKeyPair/);
    const { publicKey } = await make("ECDH", [usage]);
    await assertFails(importKey({ ...pair, publicKey }), "INVALID_KEY", /does not belong/);
  }
});
