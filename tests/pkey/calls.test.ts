// What the public calls do whatever the key type.
import assert from "node:assert/strict";
import { test } from "node:test";
import { SealkitError } from "../../internal/errors.ts";
import { createMacKey } from "../../pkey/key.ts";
import * as pkey from "../../pkey/mod.ts";
import { getKeyType } from "../../pkey/registry.ts";
import { assertBytes, assertFails, hex, pattern, PROVIDERS, text } from "../support/common.ts";
import { onEveryProvider } from "../support/pkey.ts";

const { checkKey, checkParameters, checkPublicKey, generateKey, sign, verify } = pkey;
const MESSAGE = text("sealkit");

test("a key shows its public facts and nothing else, and cannot be changed or forged", async () => {
  const key = await generateKey("EC", { curve: "P-256" });
  assert.deepEqual(JSON.parse(JSON.stringify(key)), {
    kind: "private",
    type: "EC",
    details: { bits: 256, curve: "P-256" },
  });
  assert.deepEqual(Reflect.ownKeys(key), ["kind", "type", "details"]);
  assert.ok(key instanceof pkey.PrivateKey && key.publicKey instanceof pkey.PublicKey);
  assert.throws(() => key.details.bits = 1, TypeError);
  await assertFails(() => new pkey.PrivateKey(), "INVALID_ARGUMENT");
  await assertFails(sign({ ...key }, MESSAGE), "INVALID_ARGUMENT", /expected a key/);
});

test("an RSA key can be logged as JSON, although its exponent is a bigint", async () => {
  const key = await generateKey("RSA", { bits: 512, allowWeakSize: true });
  assert.deepEqual(key.details, { bits: 512, publicExponent: 65537n });
  for (const each of [key, key.publicKey]) {
    assert.deepEqual(JSON.parse(JSON.stringify(each)), {
      kind: each.kind,
      type: "RSA",
      details: { bits: 512, publicExponent: "65537" },
    });
  }
});

test("a public key does not equal parameters or a MAC key", async () => {
  const { publicKey, parameters } = await generateKey("EC", { curve: "P-256" });
  assert.equal(publicKey.equals(parameters), false);
  assert.equal(publicKey.equals(await generateKey("HMAC")), false);
});

test("a private key serves as its public key and parameters, but not the other way round", async () => {
  const key = await generateKey("EC", { curve: "P-256" });
  assert.ok(await verify(key, await sign(key, MESSAGE), MESSAGE));
  await checkPublicKey(key);
  await checkParameters(key);
  assert.ok(key.parameters.equals(await generateKey(key)));
  await assertFails(
    sign(key.publicKey, MESSAGE),
    "INVALID_KEY",
    /private key is needed.*public key/,
  );
  await assertFails(checkKey(key.publicKey), "INVALID_KEY", /private key is needed/);
  await assertFails(verify(key.parameters, MESSAGE, MESSAGE), "INVALID_KEY", /parameters/);
});

test("what does not fit the key type is UNSUPPORTED, and a mistake is INVALID_ARGUMENT", async () => {
  const key = await generateKey("ed25519");
  const unfit = [
    () => generateKey("Falcon-512"),
    () => generateKey("X25519", { bits: 256 }),
    () => generateKey("EC", { curve: "P-256", publicExponent: 3 }),
    () => pkey.generateParameters("RSA"),
    () => pkey.encrypt(key, MESSAGE),
    () => pkey.derive(key, key),
    () => pkey.verifyRecover(key, MESSAGE),
    () => sign(key, MESSAGE, { padding: "pss" }),
    () => sign(key, MESSAGE, { controls: ["rsa_padding_mode:pss"] }),
    () => checkParameters(key),
    async () => checkKey(await generateKey("HMAC")),
    async () => checkPublicKey(await generateKey("HMAC")),
  ];
  for (const call of unfit) await assertFails(call(), "UNSUPPORTED");
  await sign(key, MESSAGE, {});
  const mistaken = [
    () => generateKey(5),
    () => generateKey("X25519", { signal: true }),
    () => sign(key, "text"),
    () => sign(key, MESSAGE, { contxt: "x" }),
    () => sign(key, MESSAGE, { contxt: undefined }),
    () => sign(key, MESSAGE, "sha256"),
    () => sign(key, MESSAGE, null),
    () => sign(key, MESSAGE, new Map()),
    () => sign(key, MESSAGE, { provider: "openssl" }),
    () => sign(key, MESSAGE, { controls: "instance:Ed25519" }),
    () => sign(key, MESSAGE, { controls: ["instance"] }),
    () => sign(key, MESSAGE, { controls: ["hexcontext-string:abc"] }),
    () => pkey.providerOf(key, "seal"),
    () => pkey.providerOf(key),
  ];
  for (const call of mistaken) await assertFails(call(), "INVALID_ARGUMENT");
});

test("every option of every key type is known for one where it does not fit", async () => {
  const types = Object.values(pkey).filter((value) => value.generateKey);
  const key = await generateKey("X25519");
  assert.equal(types.length, 34);
  for (const { name } of types) {
    for (const option of Object.values(getKeyType(name)).flatMap((part) => part?.options ?? [])) {
      await assertFails(pkey.derive(key, key, { [option]: 1 }), "UNSUPPORTED", /does not apply/);
    }
  }
});

test("a context reads back typed options and control strings, and generates many times", async () => {
  const rsa = pkey.createKeyContext("RSA");
  assert.equal(rsa.getString("rsa_keygen_bits"), "2048");
  rsa.set({ bits: 3072 }).setString("rsa_keygen_pubexp", "0x11");
  assert.deepEqual([rsa.getString("bits"), rsa.get("publicExponent")], ["3072", 17]);
  assert.equal(rsa.set({ bits: undefined }).get("bits"), 2048);
  await assertFails(() => rsa.setString("ec_paramgen_curve", "P-256"), "UNSUPPORTED");
  await assertFails(() => rsa.set({ curve: "P-256" }), "UNSUPPORTED");
  await assertFails(() => rsa.get("curve"), "UNSUPPORTED");
  await assertFails(() => rsa.setString("bits", "many"), "INVALID_ARGUMENT");
  await assertFails(() => rsa.setString("bits", 2048), "INVALID_ARGUMENT");
  await assertFails(rsa.generate({ bits: 2048 }), "INVALID_ARGUMENT");

  const ec = pkey.createParameterContext("EC").set({
    curve: "P-384",
    parameterEncoding: "explicit",
  });
  assert.equal(ec.getString("ec_param_enc"), "explicit");
  const pending = ec.generate();
  ec.setString("group", "P-256");
  const keys = pkey.createKeyContext(await pending);
  const [first, second] = await Promise.all([keys.generate(), keys.generate()]);
  assert.deepEqual([first.details.curve, first.publicKey.equals(second)], ["P-384", false]);
  assert.equal((await ec.generate()).details.curve, "P-256");
});

test("generation stops on a signal, or when onProgress returns false", async () => {
  const reason = new Error("enough");
  await assert.rejects(generateKey("X25519", { signal: AbortSignal.abort(reason) }), reason);
  const seen = [];
  const onProgress = (progress) => seen.push(progress) < 3;
  await assert.rejects(generateKey("RSA", { onProgress }), { name: "AbortError" });
  assert.deepEqual([seen.length, seen[0].phase], [3, "candidate"]);
});

test("a caller's check stands in for the default, and only true passes", async () => {
  const weak = await pkey.importKey(new Uint8Array(32), { format: "raw", type: "X25519" });
  await assertFails(checkPublicKey(weak), "INVALID_KEY");
  await checkPublicKey(weak, { check: (key) => Promise.resolve(key === weak) });
  const key = await generateKey("X25519");
  await assertFails(checkKey(key, { check: () => "revoked" }), "INVALID_KEY", /^revoked$/);
  for (const verdict of [false, undefined, 1, ""]) {
    await assertFails(checkKey(key, { check: () => verdict }), "INVALID_KEY");
  }
});

test("inputs are not read after the call, the first time or later, and results own their buffer", async () => {
  for (const type of ["Ed25519", "HMAC"]) {
    const key = await generateKey(type);
    await onEveryProvider(async (provider) => {
      for (let round = 0; round < 2; round++) {
        const data = pattern(101).subarray(1);
        const signing = sign(key, data, { provider });
        data.fill(0);
        const signature = await signing;
        assert.equal(signature.buffer.byteLength, signature.length);
        const verifying = verify(key, signature, pattern(100, 1), { provider });
        signature.fill(0);
        assert.ok(await verifying);
      }
    });
  }
});

test("options that change between calls, even in place, take effect", async () => {
  const key = await generateKey("Ed25519");
  const options = { instance: "Ed25519ctx", context: new Uint8Array(1) };
  const signatures = new Set();
  for (let i = 0; i < 40; i++) {
    options.context[0] = i;
    signatures.add(hex(await sign(key, MESSAGE, options)));
  }
  signatures.add(hex(await sign(key, MESSAGE, { ...options, context: "39" })));
  assert.equal(signatures.size, 41);
});

test("providerOf names the provider, and a pinned one that cannot serve is UNSUPPORTED", async () => {
  const key = await generateKey("EC", { curve: "P-256" });
  for (const provider of PROVIDERS) {
    assert.equal(await pkey.providerOf(key, "derive", { provider }), provider);
  }
  assert.notEqual(await pkey.providerOf(key, "sign"), "noble");
  assert.equal(await pkey.providerOf(key, "sign", { deterministic: true }), "noble");
  const pinned = { prehashed: true, provider: "webcrypto" };
  await assertFails(sign(key, pattern(32), pinned), "UNSUPPORTED", /webcrypto/);
});

test("a native refusal falls to the next provider, but a verdict does not", async () => {
  const keyThatThrows = (error) => {
    const backends = {
      node: () => () => {
        throw error;
      },
      webcrypto: () => () => Promise.reject(error),
      noble: () => (data) => data,
    };
    const sign = { options: [], controls: [], prepare: () => backends };
    return createMacKey({ name: "HMAC", workload: "ec", sign }, pattern(1), { bits: 8 });
  };
  const refusing = keyThatThrows(new Error("not here"));
  assertBytes(await sign(refusing, MESSAGE), MESSAGE);
  await assertFails(sign(refusing, MESSAGE, { provider: "webcrypto" }), "UNSUPPORTED");
  await assertFails(
    sign(keyThatThrows(new SealkitError("AUTH_FAILED", "no")), MESSAGE),
    "AUTH_FAILED",
  );
});

test("a key type on its own generates, exports and imports its keys, and no others", async () => {
  const key = await pkey.ec.generateKey(await pkey.ec.generateParameters({ curve: "P-384" }));
  const pem = await pkey.ec.exportKey(key);
  assert.ok(key.publicKey.equals(await pkey.ec.importKey(pem)));
  await assertFails(pkey.x25519.importKey(pem), "UNSUPPORTED");
  await assertFails(pkey.x25519.exportKey(key), "UNSUPPORTED");
  await assertFails(pkey.dsa.generateKey(key.parameters), "INVALID_KEY");
  const raw = await pkey.x25519.importKey(pattern(32), { format: "raw", private: true });
  assertBytes(await pkey.x25519.exportKey(raw, { format: "raw" }), pattern(32));
  assert.equal((await pkey.hmac.generateKey({ length: 20 })).details.bits, 160);
});

test("an object that cannot be made into text is refused like any other wrong value", async () => {
  const odd = Object.create(null);
  const rsa = await generateKey("RSA", { bits: 512, allowWeakSize: true });
  const calls = [
    () => sign(rsa, MESSAGE, { digest: odd }),
    () => generateKey("CMAC", { cipher: odd }),
    () => generateKey("SM2", { curve: odd }),
    () => pkey.importKey(pattern(32), { format: "raw", type: "SM2", curve: odd }),
    () => pkey.createKeyContext("RSA").get(odd),
    () => pkey.createKeyContext("RSA").set({ bits: odd }).getString("bits"),
  ];
  for (const call of calls) await assertFails(call, "INVALID_ARGUMENT");
  await assertFails(pkey.importKey({ kty: "EC", crv: odd }), "MALFORMED");
  await assertFails(pkey.importKey({ kty: "oct", k: "AA", alg: odd }), "UNSUPPORTED");
});

test("an option whose bytes were transferred away is refused", async () => {
  const gone = new Uint8Array(32);
  structuredClone(gone.buffer, { transfer: [gone.buffer] });
  await assertFails(generateKey("HMAC", { key: gone }), "INVALID_ARGUMENT", /detached/);
  const key = await generateKey("Ed448");
  await assertFails(sign(key, MESSAGE, { context: gone }), "INVALID_ARGUMENT", /detached/);
});

test("the halves of a non-extractable signing pair must belong together", async () => {
  for (const algorithm of [{ name: "ECDSA", namedCurve: "P-256" }, { name: "Ed25519" }]) {
    const make = () => crypto.subtle.generateKey(algorithm, false, ["sign", "verify"]);
    const [pair, { publicKey }] = [await make(), await make()];
    assert.ok((await pkey.importKey(pair)).publicKey.equals(await pkey.importKey(pair.publicKey)));
    await assertFails(pkey.importKey({ ...pair, publicKey }), "INVALID_KEY", /does not belong/);
  }
});
