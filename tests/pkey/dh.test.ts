import assert from "node:assert/strict";
import { test } from "node:test";
import { sha256 } from "@noble/hashes/sha2.js";
import { x942kdf } from "../../kdf/mod.ts";
import { readSequence } from "../../pkey/encoding/der.ts";
import { privateMaterial } from "../../pkey/key.ts";
import {
  checkKey,
  checkParameters,
  checkPublicKey,
  createParameterContext,
  derive,
  exportKey,
  generateKey,
  generateParameters,
  importKey,
  providerOf,
} from "../../pkey/mod.ts";
import { assertBytes, assertFails, hex, RUNTIME, unhex } from "../support/common.ts";
import { onEveryProvider } from "../support/pkey.ts";
import {
  AGREEMENTS,
  DHX_PARAMETERS,
  GROUP_DIGESTS,
  RFC_5114_PARAMETERS,
  SEED,
} from "./dh_answers.ts";
import { groupKey, numbersOf } from "./numbers.ts";

const load = ([ours, theirs]) => Promise.all([importKey(ours), importKey(theirs)]);

for (const [name, agreement] of Object.entries(AGREEMENTS)) {
  test(`DH in ${name} derives OpenSSL's secret, with and without its leading zero`, async () => {
    const [key, peer] = await load(agreement);
    const secret = unhex(agreement[2]);
    await onEveryProvider(async (provider) => {
      assertBytes(await derive(key, peer, { provider }), secret.subarray(1));
      assertBytes(await derive(key, peer, { provider, pad: true }), secret);
      assertBytes(await derive(key, peer, { provider, controls: ["dh_pad:1"] }), secret);
    });
    assert.equal(await providerOf(key, "derive"), RUNTIME === "web" ? "noble" : "node");
    assert.deepEqual([await exportKey(key), await exportKey(peer)], agreement.slice(0, 2));
    await checkKey(key);
  });
}

test("the X9.42 KDF gets the padded secret", async () => {
  const [key, peer] = await load(AGREEMENTS.x942);
  const settings = { digest: "sha256", length: 16, cekAlgorithm: "AES-128-WRAP" };
  const expected = await x942kdf({ ...settings, secret: unhex(AGREEMENTS.x942[2]) });
  assertBytes(await derive(key, peer, { ...settings, kdf: "X942KDF-ASN1" }), expected);
  await assertFails(derive(key, peer, settings), "INVALID_ARGUMENT", /needs the kdf/);
});

for (const [group, digest] of Object.entries(GROUP_DIGESTS)) {
  test(`${group} is OpenSSL's, and its DH and DHX keys agree`, async () => {
    const parameters = await generateParameters("DH", { group });
    const der = await exportKey(parameters, { format: "der" });
    assert.equal(hex(sha256(der)), digest);
    assert.equal((await importKey(der)).details.group, group);
    const [ours, theirs] = [await generateKey(parameters), await generateKey("DHX", { group })];
    assertBytes(await derive(ours, theirs), await derive(theirs, ours, { provider: "noble" }));
    await checkKey(ours);
  });
}

test("a peer outside the range or the subgroup is refused", async () => {
  for (const name of ["ffdhe2048", "safePrime", "x942"]) {
    const [key] = await load(AGREEMENTS[name]);
    const numbers = await numbersOf(key.parameters);
    const [p, g] = numbers;
    // -g has twice the order of g. Without a known order, only the range can be checked.
    for (const y of [0n, 1n, p - 1n, p, p + g, ...name === "safePrime" ? [] : [p - g]]) {
      const peer = await groupKey(key.type, numbers, { y });
      await assertFails(checkPublicKey(peer), "INVALID_KEY");
      for (const provider of [undefined, "noble"]) {
        await assertFails(derive(key, peer, { provider }), "INVALID_KEY");
      }
    }
  }
});

test("a peer cannot escape the subgroup check by leaving out the order", async () => {
  const [key, peer] = await load(AGREEMENTS.x942);
  const [p, g] = await numbersOf(key.parameters);
  await assertFails(
    derive(key, await groupKey("DH", [p, g], { y: p - g })),
    "INVALID_KEY",
    /subgroup/,
  );
  await assertFails(derive(await generateKey("DH"), peer), "INVALID_KEY");
});

test("a shared secret of 1 is refused", async () => {
  const [p, g, q] = await numbersOf(await importKey(DHX_PARAMETERS));
  const [key, peer] = [
    await groupKey("DH", [p, g], { x: q }),
    await groupKey("DH", [p, g], { y: g }),
  ];
  for (const provider of [undefined, "noble"]) {
    await assertFails(derive(key, peer, { provider }), "INVALID_KEY", /guess/);
  }
});

test("new DH parameters are a safe prime that suits the generator", async () => {
  for (const [generator, step] of [[undefined, 24n], [5, 60n], [3, 12n]]) {
    const phases = new Set();
    const onProgress = generator === 3 ? undefined : ({ phase }) => phases.add(phase);
    const options = { bits: 512, generator, allowWeakSize: true, onProgress };
    const parameters = await generateParameters("DH", options);
    const [p, g] = await numbersOf(parameters);
    assert.deepEqual([parameters.details.bits, g, p % step], [
      512,
      BigInt(generator ?? 2),
      step - 1n,
    ]);
    assert.deepEqual([...phases], onProgress ? ["candidate", "test", "prime", "done"] : []);
    await checkKey(await generateKey(parameters, { allowWeakSize: true }));
  }
});

test("a timer can abort the search for a safe prime", async () => {
  const work = generateParameters("DH", { bits: 8192, signal: AbortSignal.timeout(5) });
  await assert.rejects(work, { name: "TimeoutError" });
});

test("a seed gives OpenSSL's X9.42 parameters, with the seed and counter stored", async () => {
  const options = {
    bits: 1024,
    digest: "sha256",
    index: 7,
    seed: unhex(SEED),
    allowWeakSize: true,
  };
  assert.equal(await exportKey(await generateParameters("DHX", options)), DHX_PARAMETERS);
});

test("a DH key is in ffdhe2048 unless told otherwise, with a private value to match", async () => {
  const key = await generateKey("DH");
  assert.deepEqual({ ...key.details }, { bits: 2048, group: "ffdhe2048", subgroupBits: 2047 });
  const bitsOf = (key) => privateMaterial(key).toString(2).length;
  assert.ok(bitsOf(key) <= 225 && bitsOf(key) > 160);
  const parameters = await generateParameters("DH", { group: "ffdhe2048", privateLength: 400 });
  const der = await exportKey(parameters, { format: "der" });
  assert.equal(readSequence(der, (f) => [f.integer(), f.integer(), f.number()])[2], 400);
  const longer = await generateKey(await importKey(der));
  assert.ok(bitsOf(longer) <= 400 && bitsOf(longer) > 330);
});

test("DH generation refuses what is weak, out of range or contradictory", async () => {
  const context = createParameterContext("DH");
  assert.equal(context.getString("dh_paramgen_generator"), "2");
  assert.equal(context.setString("dh_param", "ffdhe3072").getString("group"), "ffdhe3072");
  for (
    const options of [
      { bits: 2047 },
      { bits: 10001 },
      { generator: 1 },
      { group: "ffdhe2048", generator: 5 },
      { group: "ffdhe2048", bits: 3072 },
      { group: "ffdhe2048", privateLength: 223 },
      { group: "ffdhe2048", privateLength: 2048 },
      { method: "group" },
    ]
  ) await assertFails(generateParameters("DH", options), "INVALID_ARGUMENT");
  await assertFails(generateParameters("DHX", { privateLength: 256 }), "UNSUPPORTED");
  await assertFails(generateParameters("DH", { group: "ffdhe1024" }), "UNSUPPORTED", /ffdhe8192/);
  await assertFails(generateKey(await importKey(DHX_PARAMETERS)), "INVALID_ARGUMENT", /allowWeak/);
});

test("the DH checks name what is wrong, and the prime's size is bounded", async () => {
  const [p, g, q] = await numbersOf(await importKey(DHX_PARAMETERS));
  const check = async (type, numbers) => checkParameters(await groupKey(type, numbers, { y: 2n }));
  await check("DHX", [p, g, q, (p - 1n) / q]);
  await assertFails(check("DHX", [p, g, q, 2n]), "INVALID_KEY", /cofactor/);
  await assertFails(check("DHX", [p, p - g, q]), "INVALID_KEY", /order q/);
  await assertFails(check("DH", [p, g]), "INVALID_KEY", /safe prime/);
  await assertFails(check("DH", [p * p, 2n]), "INVALID_KEY", /not prime/);
  await assertFails(check("DH", [p, p - 1n]), "INVALID_KEY", /generator/);
  await assertFails(check("DH", [p, g, 1025n]), "INVALID_KEY", /length/);
  await assertFails(check("DH", [2n ** 511n - 1n, 2n]), "INVALID_KEY", /512 or more/);
  await assertFails(check("DH", [2n ** 10000n - 1n, 2n]), "INVALID_KEY", /not prime/);
  await assertFails(check("DH", [2n ** 10000n + 1n, 2n]), "LIMIT_EXCEEDED");
});

test("a peer is checked in full in a group of RFC 5114 that is stored without its order", async () => {
  const parameters = await importKey(RFC_5114_PARAMETERS);
  assert.deepEqual(parameters.details, { bits: 2048, group: "dh_2048_224", subgroupBits: 224 });
  assert.equal(await exportKey(parameters), RFC_5114_PARAMETERS);
  await checkParameters(parameters);
  const [key, honest] = [await generateKey(parameters), await generateKey(parameters)];
  assertBytes(await derive(key, honest), await derive(honest, key));
  // -g has twice the order of g, so the secret would tell whether the private value is even.
  const [p, g] = await numbersOf(parameters);
  const peer = await groupKey("DH", [p, g], { y: p - g });
  await assertFails(checkPublicKey(peer), "INVALID_KEY", /subgroup/);
  await onEveryProvider(async (provider) => {
    await derive(key, honest, { provider });
    await assertFails(derive(key, peer, { provider }), "INVALID_KEY", /subgroup/);
  });
});
