import assert from "node:assert/strict";
import { test } from "node:test";
import { p256 } from "@noble/curves/nist.js";
import { exportKey, generateKey, importKey } from "../../../pkey/mod.ts";
import { generateSecretKey, inspect, open, seal } from "../../../stream/mod.ts";
import { identity, recipient } from "../../../stream/slots/public_key.ts";
import { KEYS } from "../../fixtures/recipients/keys.ts";
import { SLOTS } from "../../fixtures/recipients/slots.ts";
import { assertBytes, assertFails, hex, pattern, unhex } from "../../support/common.ts";

const DATA = pattern(100);
const FILE_KEY = pattern(32);

/** The KEM's number and the body's length, from the description of the format. */
const LAYOUTS = {
  "P-256": ["0010", 115],
  "P-384": ["0011", 147],
  "P-521": ["0012", 183],
  "X25519": ["0020", 82],
  "X448": ["0021", 106],
  "MLKEM768-X25519": ["647a", 1170],
  "RSA": ["", 256],
};

const keyOf = (name) => importKey(KEYS[name]);
const slotOf = (name) => ({ type: name === "RSA" ? "rsa-oaep" : "hpke", body: unhex(SLOTS[name]) });
const another = (name) =>
  name.startsWith("P-") ? generateKey("EC", { curve: name }) : generateKey(name);
const rsaPair = (hash, usages = ["encrypt", "decrypt"]) =>
  crypto.subtle.generateKey(
    { name: "RSA-OAEP", hash, modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) },
    false,
    usages,
  );

for (const [name, [id, length]] of Object.entries(LAYOUTS)) {
  test(`a stream sealed to ${name} opens with that key alone`, async () => {
    const key = await keyOf(name);
    const to = recipient(key.publicKey);
    const sealed = await seal(to, DATA);
    const [{ type, body }] = (await inspect(sealed)).slots;
    assert.deepEqual([type, body.length], [id ? "hpke" : "rsa-oaep", length]);
    assert.ok(hex(body).startsWith(id));
    assert.equal(to.postQuantum, name === "MLKEM768-X25519");
    assertBytes(await open(identity(key), sealed), DATA);
    await assertFails(open(identity(await another(name)), sealed), "NO_MATCHING_KEY");
    assert.notDeepEqual(await to.wrap(FILE_KEY), await to.wrap(FILE_KEY));
  });
}

test("identities unwrap slots that other implementations made", async () => {
  for (const name of Object.keys(SLOTS)) {
    assertBytes(await identity(await keyOf(name)).unwrap(slotOf(name)), FILE_KEY, name);
  }
});

test("each of several recipients opens the stream, beside a secret key", async () => {
  const names = Object.keys(LAYOUTS).filter((name) => name !== "MLKEM768-X25519");
  const keys = await Promise.all(names.map(keyOf));
  const secret = generateSecretKey();
  const sealed = await seal([...keys.map(recipient), secret], DATA, { context: "a" });
  for (const key of [...keys.map(identity), secret]) {
    assertBytes(await open(key, sealed, { context: "a" }), DATA);
  }
  await assertFails(open(identity(keys[0]), sealed), "AUTH_FAILED", /context/);
});

test("a post-quantum recipient mixes with a secret key, but with no classical public key", async () => {
  const key = await keyOf("MLKEM768-X25519");
  assertBytes(
    await open(identity(key), await seal([generateSecretKey(), recipient(key)], DATA)),
    DATA,
  );
  for (const name of ["X25519", "P-256", "RSA"]) {
    const mixed = [recipient(key), recipient(await keyOf(name))];
    await assertFails(seal(mixed, DATA), "INVALID_ARGUMENT", /post-quantum/);
  }
});

test("non-extractable CryptoKeys and their pairs are identities", async () => {
  const generate = (algorithm) => crypto.subtle.generateKey(algorithm, false, ["deriveBits"]);
  const pairs = [
    await generate({ name: "X25519" }),
    await generate({ name: "ECDH", namedCurve: "P-256" }),
    await generate({ name: "ECDH", namedCurve: "P-384" }),
    await rsaPair("SHA-256"),
  ];
  for (const pair of pairs) {
    assert.equal(pair.privateKey.extractable, false);
    for (const to of [pair.publicKey, pair]) {
      const sealed = await seal(recipient(to), DATA);
      for (const key of [pair.privateKey, pair, await importKey(pair.privateKey)]) {
        assertBytes(await open(identity(key), sealed), DATA);
      }
    }
  }
});

test("a non-extractable CryptoKey needs a usage that can unwrap", async () => {
  for (const algorithm of [{ name: "X25519" }, { name: "ECDH", namedCurve: "P-256" }]) {
    const pair = await crypto.subtle.generateKey(algorithm, false, ["deriveKey"]);
    assertBytes(await open(identity(pair.privateKey), await seal(recipient(pair), DATA)), DATA);
  }
  const pair = await rsaPair("SHA-256", ["wrapKey", "unwrapKey"]);
  await assertFails(
    open(identity(pair), await seal(recipient(pair), DATA)),
    "UNSUPPORTED",
    /unwrapKey/,
  );
});

test("a bare ECDH CryptoKey opens whichever sign its y has", async () => {
  const { Fn } = p256.Point;
  const signs = [];
  // d and -d give the same x and opposite y.
  for (const d of [12345n, Fn.ORDER - 12345n]) {
    const raw = { format: "raw", type: "EC", curve: "P-256", private: true };
    const key = await importKey(Fn.toBytes(d), raw);
    signs.push((await exportKey(key.publicKey, { format: "raw", compressed: true }))[0]);
    const me = identity(await exportKey(key, { format: "cryptokey", algorithm: "ECDH" }));
    assertBytes(await open(me, await seal(recipient(key), DATA)), DATA);
    await assertFails(
      open(me, await seal(recipient(await keyOf("P-256")), DATA)),
      "NO_MATCHING_KEY",
    );
  }
  assert.deepEqual(signs.sort(), [2, 3]);
});

test("a slot of the wrong length is malformed, and a damaged one is someone else's", async () => {
  for (const name of Object.keys(LAYOUTS)) {
    const key = await keyOf(name);
    const me = identity(key);
    const { type, body } = await recipient(key).wrap(FILE_KEY);
    for (const length of [0, 1, body.length - 1]) {
      await assertFails(me.unwrap({ type, body: body.subarray(0, length) }), "MALFORMED");
    }
    const changed = [0, 2, 9, body.length - 1].map((i) => body.map((it, j) => it ^ +(i === j)));
    const zeros = body.slice().fill(0, 2);
    for (const other of [...changed, zeros]) {
      assert.equal(await me.unwrap({ type, body: other }), undefined, name);
    }
    assert.equal(await me.unwrap({ type: "example.com/kms", body }), undefined);
  }
  const { type, body } = slotOf("X25519");
  const longer = { type, body: Uint8Array.of(...body, 0) };
  await assertFails(identity(await keyOf("X25519")).unwrap(longer), "MALFORMED");
});

test("keys that cannot serve are refused at once, with the reason", async () => {
  const ecdsa = { name: "ECDSA", namedCurve: "P-256" };
  const cases = [
    [await generateKey("Ed448"), "UNSUPPORTED", /Ed448 keys/],
    [await generateKey("EC", { curve: "secp256k1" }), "UNSUPPORTED", /secp256k1 keys/],
    [await crypto.subtle.generateKey(ecdsa, false, ["sign", "verify"]), "UNSUPPORTED", /ECDSA/],
    // Its private half could never open a slot, which is made with SHA-256.
    [await rsaPair("SHA-1"), "UNSUPPORTED", /SHA-1/],
    [await importKey(KEYS["RSA-2047"]), "INVALID_KEY", /2048 bits or more, not 2047/],
    [KEYS.X25519, "INVALID_ARGUMENT", /importKey.*not string/],
    [undefined, "INVALID_ARGUMENT", /not undefined/],
  ];
  for (const [key, code, message] of cases) {
    await assertFails(() => recipient(key), code, message);
    await assertFails(() => identity(key), code, message);
  }
  const { publicKey } = await keyOf("X25519");
  for (const key of [publicKey, await exportKey(publicKey, { format: "cryptokey" })]) {
    await assertFails(() => identity(key), "INVALID_KEY", /private key is needed/);
  }
});

test("sealing to a point of small order fails", async () => {
  const zero = () => importKey(new Uint8Array(32), { format: "raw", type: "X25519" });
  await assertFails(async () => seal(recipient(await zero()), DATA), "INVALID_KEY", /small order/);
});

test("an identity shows nothing of its key", async () => {
  const me = identity(await keyOf("X25519"));
  assert.deepEqual(Reflect.ownKeys(me), ["unwrap"]);
  assert.equal(JSON.stringify(me), "{}");
});
