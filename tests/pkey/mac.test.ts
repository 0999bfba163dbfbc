import assert from "node:assert/strict";
import { test } from "node:test";
import { exportKey, generateKey, importKey, sign, verify } from "../../pkey/mod.ts";
import { assertBytes, assertFails, hex, pattern, text, unhex } from "../support/common.ts";
import { flipped, onEveryProvider } from "../support/pkey.ts";
import { MAC_ANSWERS } from "./curve_answers.ts";

const MESSAGE = text("sealkit");

for (const [type, length, options, expected] of MAC_ANSWERS) {
  test(`${type} with ${length} bytes and ${JSON.stringify(options)} gives OpenSSL's tag`, async () => {
    const key = await generateKey(type, { key: pattern(length) });
    const tag = unhex(expected);
    await onEveryProvider(async (provider) => {
      assert.equal(hex(await sign(key, MESSAGE, { ...options, provider })), expected);
      assert.equal(await verify(key, tag, MESSAGE, { ...options, provider }), true);
      for (const bad of [flipped(tag), tag.subarray(0, -1), new Uint8Array(0)]) {
        assert.equal(await verify(key, bad, MESSAGE, { ...options, provider }), false);
      }
    });
  });
}

test("MAC keys are random, and survive raw export", async () => {
  for (const [type, length] of Object.entries({ HMAC: 32, CMAC: 32, Poly1305: 32, SipHash: 16 })) {
    const key = await generateKey(type);
    const raw = await exportKey(key, { format: "raw" });
    assert.equal(raw.length, length);
    const tag = await sign(key, MESSAGE);
    assertBytes(await sign(await importKey(raw, { format: "raw", type }), MESSAGE), tag);
    assert.ok(!await verify(await generateKey(type), tag, MESSAGE));
  }
});

test("MAC keys take OpenSSL's controls", async () => {
  const raw = async (...args) =>
    hex(await exportKey(await generateKey(...args), { format: "raw" }));
  assert.equal(await raw("HMAC", { controls: ["key:a:b"] }), "613a62");
  assert.equal(await raw("HMAC", { controls: ["hexkey:0A:0b"] }), "0a0b");
  assert.equal((await raw("CMAC", { controls: ["cipher:AES-192-CBC"] })).length, 48);
});

test("MAC keys and options stop at their limits", async () => {
  for (const length of [16, 1024]) {
    assert.equal((await generateKey("HMAC", { length })).details.bits, 8 * length);
  }
  for (const length of [15, 1025]) {
    await assertFails(generateKey("HMAC", { length }), "INVALID_ARGUMENT");
  }
  for (const type of ["CMAC", "Poly1305", "SipHash"]) {
    await assertFails(generateKey(type, { key: pattern(17) }), "INVALID_KEY", /not 17/);
  }
  await assertFails(
    generateKey("CMAC", { key: pattern(16), cipher: "aes-256-cbc" }),
    "INVALID_KEY",
  );
  await assertFails(generateKey("CMAC", { cipher: "des-ede3-cbc" }), "UNSUPPORTED");
  const key = await generateKey("SipHash");
  await sign(key, MESSAGE, { compressionRounds: 64 });
  for (const options of [{ size: 12 }, { compressionRounds: 65 }, { finalizationRounds: 0 }]) {
    await assertFails(sign(key, MESSAGE, options), "INVALID_ARGUMENT");
  }
});
