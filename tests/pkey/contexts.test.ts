import assert from "node:assert/strict";
import { test } from "node:test";
import * as pkey from "../../pkey/mod.ts";
import { assertBytes, assertFails, hex, pattern, unhex } from "../support/common.ts";

const SMALL = { bits: 1024, allowWeakSize: true };

test("a promise of false cancels, and neither 0 nor a promise of anything else does", async () => {
  const generate = (onProgress) => pkey.generateKey("RSA", { ...SMALL, onProgress });
  await assert.rejects(generate(() => Promise.resolve(false)), { name: "AbortError" });
  await assert.rejects(generate(({ phase }) => Promise.resolve(phase !== "done")), {
    name: "AbortError",
  });
  await assert.rejects(generate(() => Promise.reject(new Error("broke"))), /broke/);
  for (const answer of [0, Promise.resolve(0), new Promise(() => {})]) {
    assert.equal((await generate(() => answer)).details.bits, 1024);
  }
});

test("a context keeps its callback", async () => {
  let calls = 0;
  const onProgress = () => calls++;
  const context = pkey.createKeyContext("RSA").set(SMALL);
  assert.equal(context.get("onProgress"), undefined);
  assert.equal(context.set({ onProgress }).get("onProgress"), onProgress);
  await context.generate();
  assert.ok(calls > 0);
  await assert.rejects(context.generate({ onProgress: () => false }), { name: "AbortError" });
});

test("a signature context reads its digest back, and signs with it", async () => {
  const data = pattern(9);
  const keys = [["RSA", SMALL, "SHA256"], ["EC", { curve: "P-256" }, "SHA256"], [
    "HMAC",
    {},
    "SHA256",
  ], [
    "SM2",
    {},
    "SM3",
  ]];
  for (const [type, options, digest] of keys) {
    const key = await pkey.generateKey(type, options);
    const context = pkey.createSignatureContext(key);
    assert.equal(context.get("digest"), digest);
    assert.ok(await pkey.verify(key, await context.sign(data), data, { digest }));
  }
  const key = await pkey.generateKey("EC", { curve: "P-256" });
  const context = pkey.createSignatureContext(key).set({ deterministic: true });
  assert.equal(context.setString("digest", "sha384").getString("digest"), "sha384");
  const signature = await context.sign(data);
  assertBytes(signature, await pkey.sign(key, data, { digest: "sha384", deterministic: true }));
  assert.ok(await context.verify(signature, data));
  const agreeing = await pkey.generateKey("X25519");
  await assertFails(() => pkey.createSignatureContext(agreeing), "UNSUPPORTED", /cannot sign/);
});

test("key sets the secret of every type that has a raw one", async () => {
  const lengths = {
    X25519: 32,
    X448: 56,
    Ed25519: 32,
    Ed448: 57,
    "MLKEM768-X25519": 32,
    "ML-KEM-512": 64,
    "ML-DSA-44": 32,
  };
  for (const [type, length] of Object.entries(lengths)) {
    const context = pkey.createKeyContext(type).setString("hexkey", hex(pattern(length)));
    assertBytes(await pkey.exportKey(await context.generate(), { format: "raw" }), pattern(length));
    await assertFails(pkey.generateKey(type, { key: unhex("00") }), "INVALID_KEY");
  }
});

test("a key generates another like it", async () => {
  const models = [
    ["RSA", { bits: 2056, publicExponent: 17 }],
    ["RSA-PSS", { digest: "sha384" }],
    ["X448"],
    ["Ed25519"],
    ["ML-DSA-44"],
  ];
  for (const [type, options] of models) {
    const model = await pkey.generateKey(type, options);
    const key = await pkey.generateKey(model.publicKey);
    assert.deepEqual([key.type, key.details], [type, model.details]);
    assert.ok(!key.publicKey.equals(model));
  }
});
