import { sha256 } from "@noble/hashes/sha2.js";
import assert from "node:assert/strict";
import { test } from "node:test";
import { concatBytes } from "../../internal/bytes.ts";
import {
  derAlgorithm,
  derInteger,
  derOctets,
  derSequence,
} from "../../pkey/encoding/der_writer.ts";
import { mlDsa65, mlKem768, slhDsaShake_128f } from "../../pkey/mod.ts";
import * as pkey from "../../pkey/mod.ts";
import { ml_dsa44 } from "@noble/post-quantum/ml-dsa.js";
import { ml_kem768 } from "@noble/post-quantum/ml-kem.js";
import { assertBytes, assertFails, hex, text } from "../support/common.ts";
import { EXHAUSTIVE } from "../support/exhaustive.ts";
import { flipped } from "../support/pkey.ts";
import { ANSWERS } from "./post_quantum_answers.ts";

const { checkKey, decapsulate, encapsulate, exportKey, generateKey, importKey, sign, verify } =
  pkey;
const counting = (length) => Uint8Array.from({ length }, (_, i) => i);
const print = (...parts) => hex(sha256(concatBytes(...parts))).slice(0, 24);
const DATA = text("abc");

for (const [name, [seedLength, spki, result]] of Object.entries(ANSWERS)) {
  const skip = name.endsWith("s") && !EXHAUSTIVE;
  test(
    `${name} gives OpenSSL's answers${skip ? ": only in an exhaustive run" : ""}`,
    { skip },
    async () => {
      const key = await generateKey(name, { controls: [`hexseed:${hex(counting(seedLength))}`] });
      assert.equal(print(await exportKey(key.publicKey, { format: "der" })), spki);
      if (name.includes("KEM")) {
        const made = await encapsulate(key, { controls: [`hexikme:${hex(counting(32))}`] });
        assert.equal(print(made.ciphertext, made.secret), result);
        assertBytes(await decapsulate(key, made.ciphertext), made.secret);
      } else {
        const signature = await sign(key, DATA, { deterministic: true, context: "ctx" });
        assert.equal(print(signature), result);
        assert.ok(await verify(key, signature, DATA, { context: "ctx" }));
        assert.ok(!await verify(key, signature, DATA));
      }
    },
  );
}

for (const algorithm of [mlKem768, mlDsa65, slhDsaShake_128f]) {
  test(`a new ${algorithm.name} key passes its check and survives each form`, async () => {
    const key = await algorithm.generateKey();
    await checkKey(key);
    assert.ok(!key.publicKey.equals(await algorithm.generateKey()));
    for (const part of [key, key.publicKey]) {
      for (const format of ["pem", "der", "jwk", "raw"]) {
        const stored = await exportKey(part, { format });
        const how = format === "raw" ? { format, type: key.type, private: part === key } : {};
        const read = await importKey(stored, how);
        assert.equal(read.kind, part.kind);
        assert.ok(key.publicKey.equals(read));
        assert.deepEqual(await exportKey(read, { format }), stored);
      }
    }
    const jwk = await exportKey(key, { format: "jwk" });
    assert.deepEqual([jwk.kty, jwk.alg], ["AKP", algorithm.name]);
    const { pub } = await exportKey(await algorithm.generateKey(), { format: "jwk" });
    await assertFails(importKey({ ...jwk, pub }), "INVALID_KEY", /does not belong/);
  });
}

for (const algorithm of [mlDsa65, slhDsaShake_128f]) {
  test(`${algorithm.name} signs at random, and noble agrees with the provider`, async () => {
    const key = await algorithm.generateKey();
    const context = text("app");
    const signatures = [
      await sign(key, DATA, { context }),
      await sign(key, DATA, { context, provider: "noble" }),
    ];
    assert.notDeepEqual(await sign(key, DATA, { context }), signatures[0]);
    for (const signature of signatures) {
      for (const provider of [undefined, "noble"]) {
        assert.equal(await verify(key, signature, DATA, { context, provider }), true);
        for (
          const bad of [
            flipped(signature, 9),
            signature.subarray(1),
            new Uint8Array(signature.length).fill(255),
          ]
        ) {
          assert.equal(await verify(key, bad, DATA, { context, provider }), false);
        }
      }
    }
    await assertFails(sign(key, DATA, { context: new Uint8Array(256) }), "INVALID_ARGUMENT", /255/);
    await assertFails(sign(key, DATA, { digest: "sha256" }), "UNSUPPORTED");
    await assertFails(encapsulate(key), "UNSUPPORTED");
  });
}

test("ML-KEM rejects implicitly, and refuses a wrong length or a key out of range", async () => {
  const key = await mlKem768.generateKey();
  const { secret, ciphertext } = await encapsulate(key.publicKey);
  assertBytes(await decapsulate(key, ciphertext, { provider: "noble" }), secret);
  const other = await decapsulate(key, flipped(ciphertext));
  assert.notDeepEqual(other, secret);
  assertBytes(await decapsulate(key, flipped(ciphertext), { provider: "noble" }), other);
  await assertFails(decapsulate(key, ciphertext.subarray(1)), "MALFORMED", /1088/);
  const bad = await mlKem768.importKey(new Uint8Array(1184).fill(255), {
    format: "raw",
    private: false,
  });
  await assertFails(encapsulate(bad), "INVALID_KEY", /out of range/);
  await assertFails(pkey.checkPublicKey(bad), "INVALID_KEY", /out of range/);
});

for (
  const [noble, oid, seedLength] of [
    [ml_kem768, "2.16.840.1.101.3.4.4.2", 64],
    [ml_dsa44, "2.16.840.1.101.3.4.3.17", 32],
  ]
) {
  test(`${oid}: the expanded and combined forms are kept, unless their parts disagree`, async () => {
    const pkcs8 = (body) => derSequence(derInteger(0), derAlgorithm({ oid }), derOctets(body));
    const both = (seed, expanded) => pkcs8(derSequence(derOctets(seed), derOctets(expanded)));
    const seed = counting(seedLength);
    const { secretKey, publicKey } = noble.keygen(seed);
    for (const der of [both(seed, secretKey), pkcs8(derOctets(secretKey))]) {
      const key = await importKey(der);
      await checkKey(key);
      assertBytes(await exportKey(key.publicKey, { format: "raw" }), publicKey);
      assertBytes(await exportKey(key, { format: "der" }), der);
      if (noble.sign) assert.ok(noble.verify(await sign(key, DATA), DATA, publicKey));
      else {
        const { cipherText, sharedSecret } = noble.encapsulate(publicKey);
        assertBytes(await decapsulate(key, cipherText), sharedSecret);
      }
    }
    await assertFails(importKey(both(flipped(seed), secretKey)), "INVALID_KEY", /its seed/);
    await assertFails(importKey(both(seed, flipped(secretKey))), "INVALID_KEY", /its seed/);
    await assertFails(importKey(both(seed.subarray(1), secretKey)), "INVALID_KEY", /seed has/);
    await assertFails(
      importKey(pkcs8(derOctets(flipped(secretKey, 70)))),
      "INVALID_KEY",
      /do not fit/,
    );
    const seedless = await importKey(pkcs8(derOctets(secretKey)));
    await assertFails(exportKey(seedless, { format: "jwk" }), "UNSUPPORTED", /seed/);
  });
}

test("checkKey finds an SLH-DSA key whose root is wrong", async () => {
  const raw = await exportKey(await slhDsaShake_128f.generateKey(), { format: "raw" });
  const key = await slhDsaShake_128f.importKey(flipped(raw), { format: "raw", private: true });
  await assertFails(checkKey(key), "INVALID_KEY", /its seed/);
});

const skip = !SubtleCrypto.supports?.("generateKey", "ML-DSA-65") && "this WebCrypto has no ML-DSA";

test("a non-extractable ML-DSA CryptoKey signs", { skip }, async () => {
  const make = () => crypto.subtle.generateKey("ML-DSA-65", false, ["sign", "verify"]);
  const pair = await make();
  const key = await importKey(pair);
  assert.ok(await verify(key.publicKey, await sign(key, DATA), DATA, { provider: "noble" }));
  await assertFails(importKey({ ...pair, publicKey: (await make()).publicKey }), "INVALID_KEY");
});
