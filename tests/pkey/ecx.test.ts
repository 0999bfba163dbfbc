import assert from "node:assert/strict";
import { test } from "node:test";
import { ED25519_TORSION_SUBGROUP, ed25519ctx, ed25519ph } from "@noble/curves/ed25519.js";
import { ed448, ED448_TORSION_SUBGROUP, ed448ph } from "@noble/curves/ed448.js";
import { bytesToNumberLE, numberToBytesLE } from "@noble/curves/utils.js";
import { sha512 } from "@noble/hashes/sha2.js";
import {
  checkKey,
  checkPublicKey,
  decapsulate,
  derive,
  encapsulate,
  exportKey,
  generateKey,
  importKey,
  sign,
  verify,
} from "../../pkey/mod.ts";
import { assertFails, hex, pattern, text, unhex } from "../support/common.ts";
import { flipped, onEveryProvider } from "../support/pkey.ts";
import { CRAFTED_SIGNATURES, RAW_ANSWERS } from "./curve_answers.ts";

const MESSAGE = text("sealkit");
const secretKey = (type, raw) => importKey(unhex(raw), { format: "raw", type, private: true });
const publicKey = (type, raw) => importKey(unhex(raw), { format: "raw", type });

for (const [type, known] of Object.entries(RAW_ANSWERS)) {
  test(`${type} gives OpenSSL's answers on every provider`, async () => {
    const key = await secretKey(type, known.secret);
    assert.equal(hex(await exportKey(key.publicKey, { format: "raw" })), known.public);
    await onEveryProvider(async (provider) => {
      if (known.peer) {
        const peer = await publicKey(type, known.peer);
        return assert.equal(hex(await derive(key, peer, { provider })), known.shared);
      }
      const signature = await sign(key, MESSAGE, { provider });
      assert.equal(hex(signature), known.signature);
      assert.ok(await verify(key.publicKey, signature, MESSAGE, { provider }));
      for (const bad of [flipped(signature, 0), flipped(signature), signature.subarray(1)]) {
        assert.equal(await verify(key.publicKey, bad, MESSAGE, { provider }), false);
      }
    });
    await assertFails(publicKey(type, `${known.public}00`), "INVALID_KEY", /bytes/);
  });

  test(`every provider generates sound ${type} keys`, () =>
    onEveryProvider(async (provider) => {
      const key = await generateKey(type, { provider });
      await checkKey(key);
      assert.ok(!key.publicKey.equals(await generateKey(type, { provider })));
    }));
}

test("peers of small order are refused before any provider sees them", async () => {
  const weak = {
    X25519: [
      "00".repeat(32),
      "01".padEnd(64, "0"),
      "01".padEnd(62, "0") + "80",
      "e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800",
      "5f9c95bca3508c24b1d0b1559c83ef5b04445cc4581c8e86d8224eddd09f1157",
      ...["ec", "ed", "ee"].map((first) => `${first}${"ff".repeat(30)}7f`),
    ],
    X448: ["00".repeat(56), "01".padEnd(112, "0"), `fe${"ff".repeat(27)}`.repeat(2)],
  };
  for (const [type, points] of Object.entries(weak)) {
    const key = await generateKey(type);
    for (const point of points) {
      const peer = await publicKey(type, point);
      await assertFails(checkPublicKey(peer), "INVALID_KEY", /small order/);
      await onEveryProvider(async (provider) => {
        await derive(key, key, { provider });
        await assertFails(derive(key, peer, { provider }), "INVALID_KEY", /small order/);
      });
    }
  }
});

test("no signature holds for an EdDSA key of small order", async () => {
  const weak = { Ed25519: ED25519_TORSION_SUBGROUP, Ed448: ED448_TORSION_SUBGROUP };
  for (const [type, points] of Object.entries(weak)) {
    for (const point of points) {
      const key = await publicKey(type, point);
      await assertFails(checkPublicKey(key), "INVALID_KEY", /prime order/);
      // R is the neutral point and S is 0, which fits any message under the neutral key.
      const signature = unhex("01".padEnd(2 * point.length, "0"));
      await onEveryProvider(async (provider) => {
        assert.equal(await verify(key, signature, MESSAGE, { provider }), false);
      });
    }
  }
});

for (const { type, name, valid, key, signature } of CRAFTED_SIGNATURES) {
  test(`every provider says ${valid} to an ${type} signature where ${name}`, async () => {
    const signer = await publicKey(type, key);
    assert.equal(await verify(signer, unhex(signature), MESSAGE), valid);
    await onEveryProvider(async (provider) => {
      assert.equal(await verify(signer, unhex(signature), MESSAGE, { provider }), valid, provider);
    });
  });
}

test("Ed25519 refuses an S that is not reduced, and a key that is no point", async () => {
  const known = RAW_ANSWERS.Ed25519;
  const signature = unhex(known.signature);
  const s = bytesToNumberLE(signature.subarray(32)) + ed25519ctx.Point.Fn.ORDER;
  const unreduced = Uint8Array.of(...signature.subarray(0, 32), ...numberToBytesLE(s, 32));
  const key = await publicKey("Ed25519", known.public);
  const noPoint = await publicKey("Ed25519", "02".padEnd(64, "0"));
  await onEveryProvider(async (provider) => {
    assert.equal(await verify(key, unreduced, MESSAGE, { provider }), false);
  });
  assert.equal(await verify(noPoint, signature, MESSAGE), false);
  assert.equal(await verify(noPoint, signature, MESSAGE, { provider: "noble" }), false);
});

test("the variants of EdDSA sign as noble's own do, and are kept apart", async () => {
  const context = text("context");
  const variants = { Ed25519ctx: ed25519ctx, Ed25519ph: ed25519ph, Ed448: ed448, Ed448ph: ed448ph };
  for (const [instance, reference] of Object.entries(variants)) {
    const type = instance.replace(/ctx|ph/, "");
    const { secret } = RAW_ANSWERS[type];
    const key = await secretKey(type, secret);
    const signature = await sign(key, MESSAGE, { instance, context: "context" });
    assert.equal(hex(signature), hex(reference.sign(MESSAGE, unhex(secret), { context })));
    assert.ok(await verify(key, signature, MESSAGE, { instance, context }));
    assert.ok(!await verify(key, signature, MESSAGE, { instance, context: flipped(context) }));
    assert.ok(!await verify(key, signature, MESSAGE));
  }
});

test("EdDSA refuses options that its variant would ignore, and a context past 255 bytes", async () => {
  const key = await generateKey("Ed25519");
  const ready = { instance: "Ed25519ph", prehashed: true, context: pattern(255) };
  const signature = await sign(key, sha512(MESSAGE), ready);
  assert.ok(await verify(key, signature, MESSAGE, { ...ready, prehashed: false }));
  const wrong = [
    { context: "x" },
    { instance: "Ed25519ctx" },
    { instance: "Ed448" },
    { prehashed: true },
    { instance: "Ed25519ctx", context: pattern(256) },
    ready,
  ];
  for (const options of wrong) await assertFails(sign(key, MESSAGE, options), "INVALID_ARGUMENT");
  await assertFails(sign(key, MESSAGE, { digest: "sha256" }), "UNSUPPORTED");
});

test("non-extractable X25519 and Ed25519 CryptoKeys work as private keys", async () => {
  const pair = await crypto.subtle.generateKey("X25519", false, ["deriveBits"]);
  const [held, peer] = [await importKey(pair.privateKey), await generateKey("X25519")];
  assert.equal(held.extractable, false);
  assert.ok(held.publicKey.equals(await importKey(pair.publicKey)));
  assert.equal(hex(await derive(held, peer)), hex(await derive(peer, held)));
  await assertFails(derive(held, peer, { provider: "noble" }), "UNSUPPORTED");
  await assertFails(checkKey(held), "UNSUPPORTED");

  const signer = await importKey(
    await crypto.subtle.generateKey("Ed25519", false, ["sign", "verify"]),
  );
  assert.ok(await verify(signer, await sign(signer, MESSAGE), MESSAGE, { provider: "noble" }));
});

test("MLKEM768-X25519 gives the first answer of the X-Wing draft", async () => {
  const key = await secretKey(
    "MLKEM768-X25519",
    "7f9c2ba4e88f827d616045507605853ed73b8093f6efbc88eb1a6eacfa66ef26",
  );
  const randomness = unhex(
    "3cb1eea988004b93103cfb0aeefd2a686e01fa4a58e8a3639ca8a1e3f9ae57e2" +
      "35b8cc873c23dc62b8d260169afa2f75ab916a58d974918835d25e6a435085b2",
  );
  const expected = "d2df0522128f09dd8e2c92b1e905c793d8f57a54c3da25861f10bf4ca613e384";
  const controls = [`hexikme:${hex(randomness)}`];
  const { secret, ciphertext } = await encapsulate(key.publicKey, { controls });
  assert.equal(hex(secret), expected);
  assert.equal(hex(await decapsulate(key, ciphertext)), expected);
  assert.notEqual(hex(await decapsulate(key, flipped(ciphertext, 0))), expected);
  await assertFails(() => decapsulate(key, ciphertext.subarray(1)), "MALFORMED");
  await assertFails(() => decapsulate(key, ciphertext.fill(0, 1088)), "INVALID_KEY");
});

test("either half of a hybrid public key can fail its check", async () => {
  const key = await generateKey("MLKEM768-X25519");
  await checkKey(key);
  const raw = await exportKey(key.publicKey, { format: "raw" });
  for (const damaged of [raw.slice().fill(0xff, 0, 3), raw.slice().fill(0, 1184)]) {
    await assertFails(checkPublicKey(await publicKey(key.type, hex(damaged))), "INVALID_KEY");
  }
});
