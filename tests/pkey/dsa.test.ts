import assert from "node:assert/strict";
import { test } from "node:test";
import { sha256 } from "@noble/hashes/sha2.js";
import {
  checkKey,
  checkParameters,
  checkPublicKey,
  createParameterContext,
  exportKey,
  generateKey,
  generateParameters,
  importKey,
  providerOf,
  sign,
  verify,
} from "../../pkey/mod.ts";
import { assertFails, hex, RUNTIME, text, unhex } from "../support/common.ts";
import { flipped, onEveryProvider } from "../support/pkey.ts";
import { DSA_PARAMETERS, SEED } from "./dh_answers.ts";
import { groupKey, sequenceOf } from "./numbers.ts";

// RFC 6979, appendix A.2.1.
const integer = (digits) => BigInt(`0x${digits.replace(/\s/g, "")}`);
const P = integer(`
  86F5CA03DCFEB225063FF830A0C769B9DD9D6153AD91D7CE27F787C43278B447
  E6533B86B18BED6E8A48B784A14C252C5BE0DBF60B86D6385BD2F12FB763ED88
  73ABFD3F5BA2E0A8C0A59082EAC056935E529DAF7C610467899C77ADEDFC846C
  881870B7B19B2B58F9BE0521A17002E3BDD6B86685EE90B3D9A1B02B782B1779`);
const Q = integer("996F967F6C8E388D9E28D01E205FBA957A5698B1");
const G = integer(`
  07B0F92546150B62514BB771E2A0C0CE387F03BDA6C56B505209FF25FD3C133D
  89BBCD97E904E09114D9A7DEFDEADFC9078EA544D2E401AEECC40BB9FBBF78FD
  87995A10A1C27CB7789B594BA7EFB5C4326A9FE59A070E136DB77175464ADCA4
  17BE5DCE2F40D10A46A3A3943F26AB7FD9C0398FF8C76EE0A56826A8A88F1DBD`);
const X = integer("411602CB19A6CCC34494D79D98EF1E7ED5AF25F7");
const SIGNATURES = {
  sha1: "2e1a0c2562b2912caaf89186fb0f42001585da5529efb6b0aff2d7a68eb70ca313022253b9a88df5",
  sha224: "4bc3b686aea70145856814a6f1bb53346f02101e410697b92295d994d21edd2f4ada85566f6f94c1",
  sha256: "81f2f5850be5bc123c43f71a3033e9384611c5454cdd914b65eb6c66a8aaad27299bee6b035f5e89",
  sha384: "07f2108557ee0e3921bc1774f1ca9b410b4ce65a54df70456c86fac10fab47c1949ab83f2c6f7595",
  sha512: "16c3491f9b8c3fbbdd5e7a7b667057f0d8ee8e1b02c36a127a7b89edbb72e4ffbc71dabc7d4fc69c",
};

const MESSAGE = text("sample");
const load = () => groupKey("DSA", [P, Q, G], { x: X });

test("DSA gives and accepts the signatures of RFC 6979", async () => {
  const key = await load();
  await onEveryProvider(async (provider) => {
    for (const [digest, expected] of Object.entries(SIGNATURES)) {
      const options = { digest, encoding: "p1363", provider };
      assert.equal(hex(await sign(key, MESSAGE, { ...options, deterministic: true })), expected);
      assert.equal(await verify(key, unhex(expected), MESSAGE, options), true);
      assert.equal(await verify(key, unhex(expected), flipped(MESSAGE), options), false);
      const own = await sign(key, MESSAGE, options);
      assert.equal(await verify(key, own, MESSAGE, { ...options, provider: "noble" }), true);
    }
  });
  assert.equal(await providerOf(key, "sign"), RUNTIME === "web" ? "noble" : "node");
});

test("DSA signs a ready digest, in DER by default", async () => {
  const key = await load();
  const [r, s] = SIGNATURES.sha256.match(/.{40}/g);
  await onEveryProvider(async (provider) => {
    const options = { prehashed: true, provider };
    const signature = await sign(key, sha256(MESSAGE), options);
    assert.equal(hex(signature), `302d021500${r}0214${s}`);
    assert.ok(await verify(key, signature, sha256(MESSAGE), options));
    await assertFails(sign(key, MESSAGE, { ...options, digest: "sha256" }), "INVALID_ARGUMENT");
  });
});

test("a DSA signature that is out of range or not strict DER is false", async () => {
  const key = await load();
  const [r, s] = SIGNATURES.sha256.match(/.{40}/g).map(integer);
  const pairs = [[0n, s], [r, 0n], [1n, 0n], [r + Q, s], [r, s + Q], [r, Q], [r], [r, s, 0n]];
  const trailing = Uint8Array.of(...sequenceOf([r, s]), 0);
  await onEveryProvider(async (provider) => {
    assert.ok(await verify(key, sequenceOf([r, s]), MESSAGE, { provider }));
    for (const bad of [...pairs.map(sequenceOf), trailing, new Uint8Array(0)]) {
      assert.equal(await verify(key, bad, MESSAGE, { provider }), false);
    }
  });
});

test("a seed gives the DSA parameters that OpenSSL derives from it", async () => {
  const context = createParameterContext("DSA").set({ allowWeakSize: true });
  assert.equal(context.getString("dsa_paramgen_bits"), "2048");
  const controls = ["pbits:1024", "qbits:160", "digest:sha256", "gindex:7", `hexseed:${SEED}`];
  let trace = "";
  const onProgress = ({ phase, count }) => trace += phase[0] + (/^[pd]/.test(phase) ? count : "");
  assert.equal(
    await exportKey(await context.set({ controls }).generate({ onProgress })),
    DSA_PARAMETERS,
  );
  assert.match(trace, /^ct+p0d0c+t+p1d1$/);
  const barren = context.set({ seed: new Uint8Array(20) }).generate();
  await assertFails(barren, "INVALID_ARGUMENT", /seed gives no primes/);
});

test("DSA parameters default to 2048 and 224 bits, and make many keys", async () => {
  const parameters = await generateParameters("DSA");
  assert.deepEqual({ ...parameters.details }, { bits: 2048, subgroupBits: 224 });
  const [first, second] = [await generateKey(parameters), await generateKey(parameters)];
  await checkKey(first);
  assert.ok(parameters.equals(second) && !first.publicKey.equals(second));
  await onEveryProvider(async (provider) => {
    const signature = await sign(first, MESSAGE, { provider });
    assert.ok(await verify(first, signature, MESSAGE));
    assert.equal(await verify(second, signature, MESSAGE, { provider }), false);
  });
});

test("DSA generation refuses what is weak or out of range", async () => {
  const old = await load();
  for (const weak of [{ bits: 2047 }, { subgroupBits: 160 }]) {
    await assertFails(generateParameters("DSA", weak), "INVALID_ARGUMENT", /allowWeakSize/);
  }
  await assertFails(generateKey(old), "INVALID_ARGUMENT", /allowWeakSize/);
  await checkKey(await generateKey(old, { allowWeakSize: true }));
  for (
    const options of [
      { bits: 10001 },
      { bits: 511, allowWeakSize: true },
      { subgroupBits: 192 },
      { digest: "sha1" },
      { index: 256 },
      { seed: new Uint8Array(27) },
      { seed: new Uint8Array(1025) },
    ]
  ) {
    await assertFails(generateParameters("DSA", options), "INVALID_ARGUMENT", /must be|too short/);
  }
  await assertFails(generateParameters("DSA", { provider: "webcrypto" }), "UNSUPPORTED");
});

test("the DSA checks name what is wrong", async () => {
  await checkKey(await load());
  for (
    const [numbers, reason] of [
      [[P, Q + 2n, G], /q does not divide/],
      [[P, 2n * Q, G], /q is not prime/],
      [[P + 2n * Q, Q, G], /p is not prime/],
      [[P, Q, G + 1n], /order q/],
      [[P, Q, 1n], /generator is out of range/],
      [[P, 2n ** 159n - 1n, G], /160 to 512/],
      [[P, 2n ** 512n + 1n, G], /160 to 512/],
    ]
  ) {
    const check = async () => checkParameters(await groupKey("DSA", numbers, { y: G }));
    await assertFails(check, "INVALID_KEY", reason);
  }
  for (const [y, reason] of [[1n, /range/], [P - 1n, /range/], [G + 1n, /subgroup/]]) {
    await assertFails(
      checkPublicKey(await groupKey("DSA", [P, Q, G], { y })),
      "INVALID_KEY",
      reason,
    );
  }
  const trivial = await groupKey("DSA", [P, Q, G], { y: 1n });
  await assertFails(verify(trivial, sequenceOf([G % Q, 1n]), MESSAGE), "INVALID_KEY");
  await assertFails(checkKey(await groupKey("DSA", [P, Q, G], { x: X + Q })), "INVALID_KEY");
  await assertFails(groupKey("DSA", [P, Q, G], { x: 0n }), "INVALID_KEY");
});

test("a traditional DSA key is read, unless its halves differ", async () => {
  const key = await load();
  for (const half of [key, key.publicKey]) {
    const read = await importKey(await exportKey(half, { traditional: true }));
    assert.equal(await exportKey(read), await exportKey(half));
  }
  await assertFails(importKey(sequenceOf([0n, P, Q, G, G, X])), "INVALID_KEY", /belong/);
});
