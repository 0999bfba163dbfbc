// RSA and RSA-PSS keys: generation, restrictions, incomplete keys and checks.
import assert from "node:assert/strict";
import { test } from "node:test";
import { invert } from "@noble/curves/abstract/modular.js";
import { jwkInteger } from "../../pkey/encoding/jwk.ts";
import {
  checkKey,
  checkParameters,
  checkPublicKey,
  createKeyContext,
  encrypt,
  exportKey,
  generateKey,
  importKey,
  sign,
  verify,
} from "../../pkey/mod.ts";
import { assertFails, text, unhex } from "../support/common.ts";
import { onEveryProvider } from "../support/pkey.ts";
import { rsaKey } from "./numbers.ts";
import { PSS_KEY, PSS_PUBLIC_KEY, PSS_SIGNATURE, RSA_KEY } from "./rsa_answers.ts";

const MESSAGE = text("sample");
const WEAK = { bits: 1024, allowWeakSize: true };

async function members() {
  const { kty: _, ...jwk } = await exportKey(await importKey(RSA_KEY), { format: "jwk" });
  return Object.fromEntries(Object.keys(jwk).map((name) => [name, jwkInteger(jwk, name)]));
}

test("RSA keys default to 2048 bits and 65537 on every provider", async () => {
  await onEveryProvider(async (provider) => {
    const key = await generateKey("RSA", { provider });
    assert.deepEqual({ ...key.details }, { bits: 2048, publicExponent: 65537n });
    await checkKey(key);
  });
});

test("any size, exponent and number of primes comes out exactly", async () => {
  const shapes = [[512, 3, 2], [1024, 3, 2], [777, 2n ** 256n - 1n, 2], [1025, 17, 3], [
    1027,
    3,
    3,
  ]];
  for (const [bits, publicExponent, primes] of shapes) {
    const key = await generateKey("RSA", { bits, publicExponent, primes, allowWeakSize: true });
    assert.deepEqual({ ...key.details }, { bits, publicExponent: BigInt(publicExponent) });
    assert.equal((await exportKey(key, { format: "jwk" })).oth?.length ?? 0, primes - 2);
    await checkKey(key);
    assert.ok(await verify(key, await sign(key, MESSAGE), MESSAGE, { provider: "noble" }));
  }
});

test("RSA generation refuses what is weak or out of range", async () => {
  await assertFails(generateKey("RSA", { bits: 2047 }), "INVALID_ARGUMENT", /allowWeakSize/);
  for (
    const options of [
      { bits: 511, allowWeakSize: true },
      { bits: 16385 },
      { primes: 4 },
      { primes: 6, bits: 8192 },
      ...[1, 4, 1.5, "3", 2n ** 256n + 1n].map((publicExponent) => ({ publicExponent })),
      { bits: 3073, publicExponent: 2n ** 64n + 1n },
    ]
  ) await assertFails(generateKey("RSA", options), "INVALID_ARGUMENT");
  await assertFails(generateKey("RSA", { controls: ["rsa_pss_keygen_md:sha1"] }), "UNSUPPORTED");
  await assertFails(generateKey("RSA", { provider: "webcrypto", onProgress() {} }), "UNSUPPORTED");
});

test("a context reads RSA's controls back", async () => {
  const context = createKeyContext("RSA").set({ allowWeakSize: true });
  assert.equal(context.getString("rsa_keygen_pubexp"), "65537");
  context.setString("rsa_keygen_bits", "640").setString("rsa_keygen_pubexp", "0x11");
  assert.equal(context.getString("bits"), "640");
  assert.deepEqual({ ...(await context.generate()).details }, { bits: 640, publicExponent: 17n });
});

test("the prime search reports its four phases, and stops when told", async () => {
  let trace = "";
  const onProgress = ({ phase, count }) => trace += phase[0] + (phase === "done" ? count : "");
  await generateKey("RSA", { ...WEAK, onProgress });
  assert.match(trace, /^c+t+pd0c+t+pd1$/);

  let calls = 0;
  const stopped = generateKey("RSA", { bits: 8192, onProgress: () => ++calls < 2 });
  await assert.rejects(stopped, { name: "AbortError" });
  assert.equal(calls, 2);
});

test("a timer can abort the generation of a large key", async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort("enough"), 5);
  const work = generateKey("RSA", { bits: 16384, signal: controller.signal });
  await assert.rejects(work, (reason) => reason === "enough");
});

test("a restricted key's limits are its defaults, and are enforced", async () => {
  const key = await importKey(PSS_KEY);
  assert.equal(await exportKey(key), PSS_KEY);
  assert.equal(await exportKey(key.publicKey), PSS_PUBLIC_KEY);
  const publicKey = await importKey(PSS_PUBLIC_KEY);
  assert.ok(await verify(publicKey, unhex(PSS_SIGNATURE), MESSAGE));
  assert.ok(await verify(publicKey, await sign(key, MESSAGE), MESSAGE, { saltLength: 24 }));
  const longer = { saltLength: "digest" };
  assert.ok(await verify(publicKey, await sign(key, MESSAGE, longer), MESSAGE, longer));
  const breaches = [{ digest: "sha256" }, { mgf1Digest: "sha384" }, { saltLength: 23 }];
  for (const options of [...breaches, { saltLength: "auto" }]) {
    await assertFails(sign(key, MESSAGE, options), "INVALID_ARGUMENT");
    await assertFails(
      verify(publicKey, unhex(PSS_SIGNATURE), MESSAGE, options),
      "INVALID_ARGUMENT",
    );
  }
  await assertFails(sign(key, MESSAGE, { padding: "pkcs1" }), "UNSUPPORTED");
  await assertFails(encrypt(key, MESSAGE), "UNSUPPORTED");
  await assertFails(exportKey(key, { format: "jwk" }), "UNSUPPORTED");
});

test("one restriction restricts all three, in both encodings", async () => {
  for (
    const [options, expected] of [[{}, []], [{ digest: "sha384" }, ["SHA384", "SHA384", 20]], [{
      mgf1Digest: "sha1",
    }, ["SHA1", "SHA1", 20]], [{ minSaltLength: 0 }, ["SHA256", "SHA256", 0]]]
  ) {
    const key = await generateKey("RSA-PSS", { ...WEAK, ...options });
    for (const half of [key, key.publicKey]) {
      const { bits: _, publicExponent: __, ...limits } =
        (await importKey(await exportKey(half))).details;
      assert.deepEqual(Object.values(limits), expected);
    }
  }
  await assertFails(generateKey("RSA-PSS", { ...WEAK, minSaltLength: 95 }), "INVALID_ARGUMENT");
});

test("a key without its CRT members is completed", async () => {
  const { n, e, d, p, q } = await members();
  assert.equal(await exportKey(await rsaKey({ n, e, d, p, q })), RSA_KEY);
  assert.equal(await exportKey(await rsaKey({ n, e, d })), RSA_KEY);
  await assertFails(rsaKey({ n, e, d: d + 2n }), "INVALID_KEY");
  await assertFails(rsaKey({ n, e, d: 0n }), "INVALID_KEY");
  await assertFails(rsaKey({ n, e, d, p: p + 2n }), "INVALID_KEY");
});

test("a damaged private key fails its check with the reason, and signs nothing", async () => {
  const good = await members();
  const reasons = {
    n: /modulus/,
    d: /private exponent/,
    q: /product/,
    dp: /CRT exp/,
    qi: /CRT co/,
  };
  for (const [name, reason] of Object.entries(reasons)) {
    const key = await rsaKey({ ...good, [name]: good[name] + 2n });
    await assertFails(checkKey(key), "INVALID_KEY", reason);
    await onEveryProvider((provider) =>
      assertFails(sign(key, MESSAGE, { provider }), "INVALID_KEY")
    );
  }
  const [p, q, e] = [good.n, 2n ** 127n - 1n, 65537n];
  const d = invert(e, (p - 1n) * (q - 1n));
  await assertFails(checkKey(await rsaKey({ n: p * q, e, d, p, q })), "INVALID_KEY", /not prime/);
});

test("a weak public key fails its check or its import", async () => {
  const { n, e, p } = await members();
  await checkPublicKey(await rsaKey({ n, e }));
  await assertFails(checkParameters(await rsaKey({ n, e })), "UNSUPPORTED");
  for (const [weak, reason] of [[n * 751n, /small factor/], [p, /is a prime/], [p * p, /power/]]) {
    await assertFails(checkPublicKey(await rsaKey({ n: weak, e })), "INVALID_KEY", reason);
  }
  const unusable = [[n + 1n, e], [n, 1n], [n, 4n], [n, n], [2n ** 511n - 1n, e]];
  for (const [n, e] of unusable) {
    await assertFails(rsaKey({ n, e }), "INVALID_KEY");
  }
});

test("the limits on the modulus, the exponent and the number of primes hold", async () => {
  await rsaKey({ n: 2n ** 16384n - 1n, e: 2n ** 64n - 1n });
  await assertFails(rsaKey({ n: 2n ** 16384n + 1n, e: 3n }), "LIMIT_EXCEEDED");
  await assertFails(rsaKey({ n: 2n ** 3072n + 1n, e: 2n ** 64n + 1n }), "LIMIT_EXCEEDED");
  const jwk = await exportKey(await importKey(RSA_KEY), { format: "jwk" });
  const oth = Array(4).fill({ r: "Aw", d: "AQ", t: "AQ" });
  await assertFails(importKey({ ...jwk, oth }), "LIMIT_EXCEEDED", /5 primes/);
});
