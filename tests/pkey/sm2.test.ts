import assert from "node:assert/strict";
import { test } from "node:test";
import { sm3 } from "../../internal/sm3.ts";
import {
  checkKey,
  decrypt,
  encrypt,
  generateKey,
  importKey,
  sign,
  verify,
} from "../../pkey/mod.ts";
import { assertBytes, assertFails, hex, pattern, text, unhex } from "../support/common.ts";
import { flipped, onEveryProvider } from "../support/pkey.ts";
import { SM2_ANSWERS, SM3_ANSWERS } from "./curve_answers.ts";

const MESSAGE = text("sealkit");
const secretKey = (secret = SM2_ANSWERS.secret) =>
  importKey(unhex(secret), { format: "raw", type: "SM2", private: true });

test("SM3 gives OpenSSL's digests", () => {
  for (const [length, digest] of Object.entries(SM3_ANSWERS)) {
    assert.equal(hex(sm3(pattern(Number(length)))), digest);
  }
});

test("SM2 verifies OpenSSL's signatures, each under its own identifier only", async () => {
  const key = await secretKey();
  const [plain, withId] = [unhex(SM2_ANSWERS.signature), unhex(SM2_ANSWERS.signatureWithId)];
  await onEveryProvider(async (provider) => {
    assert.ok(await verify(key, plain, MESSAGE, { provider }));
    assert.ok(!await verify(key, withId, MESSAGE, { provider }));
    assert.ok(!await verify(key, unhex("3006 020100 020101"), MESSAGE, { provider }));
  });
  assert.ok(await verify(key, withId, MESSAGE, { id: "1234567812345678" }));
  assert.ok(await verify(key, withId, MESSAGE, { controls: ["distid:1234567812345678"] }));
  assert.ok(!await verify(key, plain, MESSAGE, { id: "1234567812345678" }));
});

test("SM2 keys and signatures of every provider hold", () =>
  onEveryProvider(async (provider) => {
    const key = await generateKey("SM2", { provider });
    await checkKey(key);
    for (const encoding of ["der", "p1363"]) {
      const signature = await sign(key, MESSAGE, { provider, encoding });
      assert.ok(await verify(key, signature, MESSAGE, { encoding }));
      assert.ok(await verify(key, signature, MESSAGE, { encoding, provider: "noble" }));
      assert.ok(!await verify(key, flipped(signature), MESSAGE, { encoding }));
    }
  }));

test("SM2 decrypts OpenSSL's ciphertext, and no changed copy of it", async () => {
  const [key, ciphertext] = [await secretKey(), unhex(SM2_ANSWERS.ciphertext)];
  assertBytes(await decrypt(key, ciphertext), MESSAGE);
  for (let i = 0; i < ciphertext.length; i++) {
    await assertFails(decrypt(key, flipped(ciphertext, i)), "AUTH_FAILED");
  }
});

test("SM2 stops at its limits", async () => {
  const key = await secretKey();
  assertBytes(await decrypt(key, await encrypt(key, pattern(65280))), pattern(65280));
  await assertFails(encrypt(key, pattern(65281)), "LIMIT_EXCEEDED");
  await assertFails(encrypt(key, pattern(0)), "INVALID_ARGUMENT");
  await sign(key, MESSAGE, { id: pattern(8191) });
  await assertFails(sign(key, MESSAGE, { id: pattern(8192) }), "INVALID_ARGUMENT");
  await assertFails(sign(key, MESSAGE, { digest: "sha256" }), "UNSUPPORTED");
  const orderLessOne = "fffffffeffffffffffffffffffffffff7203df6b21c6052b53bbf40939d54122";
  await assertFails(secretKey(orderLessOne), "INVALID_KEY");
});
