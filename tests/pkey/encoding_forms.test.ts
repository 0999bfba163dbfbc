import assert from "node:assert/strict";
import { test } from "node:test";
import { sha256 } from "@noble/hashes/sha2.js";
import { base64, base64urlnopad } from "@scure/base";
import { derive, exportKey, generateKey, importKey, sign, verify } from "../../pkey/mod.ts";
import { assertBytes, assertFails, hex, pattern, text } from "../support/common.ts";
import { PRIVATE, PUBLIC } from "../support/key_fixtures.ts";
import {
  AGE,
  EC_FORMS,
  JWK,
  PARAMETERS,
  RSA_PKCS1_PUBLIC,
  TRADITIONAL,
} from "../support/key_forms.ts";
import { derOf, pemOf } from "../support/pem.ts";

/** Imports `pem` as PEM, as DER and under a wrong label, and expects to write `expected`. */
async function assertReads(pem, expected = pem, options = {}) {
  for (const source of [pem, text(pem), derOf(pem), pemOf("CERTIFICATE", derOf(pem))]) {
    const key = await importKey(source);
    assert.equal(await exportKey(key, options), expected);
    assertBytes(await exportKey(key, { ...options, format: "der" }), derOf(expected));
  }
}

for (const type of Object.keys(PRIVATE)) {
  test(`${type}: PKCS#8 and SPKI are read and written as OpenSSL does`, async () => {
    await assertReads(PRIVATE[type]);
    await assertReads(PUBLIC[type]);
    const key = await importKey(PRIVATE[type], { type, private: true });
    assert.equal(await exportKey(key.publicKey), PUBLIC[type]);
  });
}

test("PKCS#1, SEC1 and traditional DSA are read and written as OpenSSL does", async () => {
  for (const [type, pem] of Object.entries(TRADITIONAL)) {
    await assertReads(pem, PRIVATE[type]);
    await assertReads(PRIVATE[type], pem, { traditional: true });
  }
  await assertReads(RSA_PKCS1_PUBLIC, PUBLIC.RSA);
  await assertReads(PUBLIC.RSA, RSA_PKCS1_PUBLIC, { traditional: true });
});

test("parameter files are told apart without their labels", async () => {
  for (const [type, pem] of Object.entries(PARAMETERS)) {
    await assertReads(pem);
    assert.ok((await importKey(pem, { type })).equals(await importKey(PRIVATE[type])));
  }
});

test("EC keys without a point, compressed or with explicit parameters are the same key", async () => {
  await assertReads(EC_FORMS.withoutPoint, PRIVATE.EC);
  await assertReads(EC_FORMS.certificate, PUBLIC.EC);
  const key = await importKey(PRIVATE.EC);
  for (const pem of [EC_FORMS.compressed, EC_FORMS.explicit]) {
    await assertReads(pem);
    assert.ok((await importKey(pem)).equals(key));
  }
});

test("PKCS#8 version 2 is read, and its public key must be the right one", async () => {
  // RFC 8410, section 10.3.
  const der = base64.decode(
    "MHICAQEwBQYDK2VwBCIEINTuctv5E1hK1bbY8fdp+K06/nwoy/HU++CXqI9EdVhCoB8wHQYKKoZIhvcNAQkJFDEP" +
      "DA1DdXJkbGUgQ2hhaXJzgSEAGb9ECWmEzf6FQbrBZ9w7lshQhqowtrbLDFw4rXAxZuE=",
  );
  const expected = "MC4CAQAwBQYDK2VwBCIEINTuctv5E1hK1bbY8fdp+K06/nwoy/HU++CXqI9EdVhC";
  const explicitTag = Uint8Array.of(0x30, 83, ...der.slice(2, 48), 0xa1, 35, 3, ...der.slice(-34));
  for (const source of [der, explicitTag]) {
    assert.equal(
      base64.encode(await exportKey(await importKey(source), { format: "der" })),
      expected,
    );
    source[source.length - 1] ^= 1;
    await assertFails(importKey(source), "INVALID_KEY", /does not belong/);
  }
});

test("JWKs are read and written as Node does", async () => {
  for (const [type, jwk] of Object.entries(JWK)) {
    const { d: _d, p: _p, q: _q, dp: _dp, dq: _dq, qi: _qi, ...open } = jwk;
    for (const [source, pem] of [[jwk, PRIVATE[type]], [open, PUBLIC[type]]]) {
      assert.equal(await exportKey(await importKey(source)), pem);
      assert.deepEqual(await exportKey(await importKey(pem), { format: "jwk" }), source);
    }
  }
});

test("JWK members may gain or lose leading zeros, and be padded base64", async () => {
  const recode = (jwk, change) =>
    Object.fromEntries(
      Object.entries(jwk).map(([name, value]) => [
        name,
        ["kty", "crv"].includes(name) ? value : change(base64urlnopad.decode(value)),
      ]),
    );
  const changes = [
    (bytes) => base64urlnopad.encode(bytes.subarray(bytes.findIndex((byte) => byte > 0))),
    (bytes) => base64urlnopad.encode(Uint8Array.of(0, ...bytes)),
    base64.encode,
  ];
  for (const type of ["RSA", "EC"]) {
    for (const change of changes) {
      assert.equal(await exportKey(await importKey(recode(JWK[type], change))), PRIVATE[type]);
    }
  }
});

test("a private JWK needs only its essential members", async () => {
  const { kty, n, e, d } = JWK.RSA;
  assert.equal(await exportKey(await importKey({ kty, n, e, d })), PRIVATE.RSA);
  for (const type of ["EC", "Ed25519"]) {
    const { kty, crv, d } = JWK[type];
    assert.equal(await exportKey(await importKey({ kty, crv, d })), PRIVATE[type]);
  }
});

test("a damaged JWK is refused with its cause", async () => {
  await assertFails(importKey({}), "MALFORMED", /"kty"/);
  await assertFails(importKey({ ...JWK.EC, y: undefined }), "MALFORMED", /"y"/);
  await assertFails(importKey({ ...JWK.EC, d: "*" }), "MALFORMED", /"d" is not base64url/);
  await assertFails(importKey({ ...JWK.EC, y: JWK.EC.x }), "INVALID_KEY", /not a point/);
  await assertFails(importKey({ ...JWK.EC, d: JWK.EC.x }), "INVALID_KEY", /does not belong/);
  await assertFails(importKey({ ...JWK.EC, d: JWK.X448.d }), "INVALID_KEY", /too long/);
  await assertFails(importKey({ ...JWK.X25519, x: JWK.EC.y }), "INVALID_KEY", /does not belong/);
  await assertFails(importKey({ ...JWK.EC, crv: "P-192" }), "UNSUPPORTED", /P-192/);
  await assertFails(importKey({ kty: "AKP" }), "UNSUPPORTED", /AKP/);
  await assertFails(importKey({ keys: [JWK.EC, JWK.RSA] }), "INVALID_KEY", /2 keys/);
});

test("raw keys are the JWK's members", async () => {
  const bytes = base64urlnopad.decode;
  for (const [type, jwk] of Object.entries(JWK).filter(([type]) => type !== "RSA")) {
    const options = { format: "raw", type, ...type === "EC" && { curve: "P-256" } };
    const value = type === "EC" ? Uint8Array.of(4, ...bytes(jwk.x), ...bytes(jwk.y)) : bytes(jwk.x);
    const key = await importKey(bytes(jwk.d), { ...options, private: true });
    assert.equal(await exportKey(key), PRIVATE[type]);
    assert.equal(await exportKey(await importKey(value, options)), PUBLIC[type]);
    // The result is the caller's to wipe.
    for (const part of [key, key.publicKey]) (await exportKey(part, { format: "raw" })).fill(0);
    assertBytes(await exportKey(key, { format: "raw" }), bytes(jwk.d));
    assertBytes(await exportKey(key.publicKey, { format: "raw" }), value);
    await assertFails(importKey(pattern(31), { ...options, private: true }), "INVALID_KEY", /31/);
  }
  const point = await exportKey(await importKey(PUBLIC.EC), { format: "raw", compressed: true });
  assertBytes(point, derOf(EC_FORMS.compressed).subarray(-33));
});

test("MAC keys go to and from raw bytes, and HMAC keys to and from JWK", async () => {
  for (const [type, length] of [["HMAC", 20], ["CMAC", 24], ["Poly1305", 32], ["SipHash", 16]]) {
    const key = await generateKey(type, { key: pattern(length) });
    assertBytes(await exportKey(key, { format: "raw" }), pattern(length));
    const again = await importKey(pattern(length), { format: "raw", type });
    assertBytes(await sign(again, text("m")), await sign(key, text("m")));
    await assertFails(exportKey(key), "UNSUPPORTED", /no PEM or DER form/);
  }
  const jwk = { kty: "oct", k: base64urlnopad.encode(pattern(32)) };
  assert.deepEqual(await exportKey(await importKey(jwk, { type: "HMAC" }), { format: "jwk" }), jwk);
});

test("age's key strings match age's own", async () => {
  const file = `# created: today\r\n# public key: ${AGE.recipient}\r\n${AGE.identity}\r\n`;
  const age = { format: "age" };
  for (const source of [AGE.identity, file, `Public key: ${AGE.recipient}\n${file}`]) {
    const key = await importKey(source, { type: "X25519" });
    assert.equal(await exportKey(key, age), AGE.identity);
    assert.equal(await exportKey(key.publicKey, age), AGE.recipient);
    assert.ok((await importKey(AGE.recipient)).equals(key));
  }
  const hybrid = await importKey(await exportKey(await importKey(AGE.hybridIdentity)));
  assert.equal(await exportKey(hybrid, age), AGE.hybridIdentity);
  const recipient = await exportKey(hybrid.publicKey, age);
  assert.equal(hex(sha256(text(recipient))), AGE.hybridRecipientSha256);
  assert.ok((await importKey(await exportKey(await importKey(recipient)))).equals(hybrid));

  const error = await assertFails(importKey(AGE.identity.slice(0, -1)), "MALFORMED", /mistyped/);
  assert.ok(!error.message.includes(AGE.identity.slice(20, 30)) && !error.cause);
  await assertFails(importKey(`${file}${AGE.hybridIdentity}`), "INVALID_KEY", /2 keys/);
});

const CRYPTO_KEYS = [
  ["RSA", "RSASSA-PKCS1-v1_5"],
  ["RSA", "RSA-PSS"],
  ["RSA", "RSA-OAEP"],
  ["EC", "ECDSA"],
  ["EC", "ECDH"],
  ["Ed25519", undefined],
  ["X25519", undefined],
];

test("keys go to and from CryptoKey", async () => {
  for (const [type, algorithm] of CRYPTO_KEYS) {
    const key = await importKey(PRIVATE[type]);
    const options = { format: "cryptokey", algorithm };
    const privateKey = await exportKey(key, { ...options, extractable: true });
    const publicKey = await exportKey(key.publicKey, options);
    assert.equal(privateKey.algorithm.name, algorithm ?? type);
    assert.equal(await exportKey(await importKey(privateKey)), PRIVATE[type]);
    assert.equal(await exportKey(await importKey({ privateKey, publicKey })), PRIVATE[type]);
    assert.equal(await exportKey(await importKey(publicKey)), PUBLIC[type]);
  }
});

test("a non-extractable CryptoKey signs or derives, and is never written out", async () => {
  for (const [type, algorithm] of CRYPTO_KEYS.filter(([, name]) => !name?.startsWith("RSA-"))) {
    const key = await importKey(PRIVATE[type]);
    const privateKey = await exportKey(key, { format: "cryptokey", algorithm });
    const publicKey = await exportKey(key.publicKey, { format: "cryptokey", algorithm });
    assert.equal(privateKey.extractable, false);
    for (const source of [privateKey, { privateKey, publicKey }]) {
      const held = await importKey(source);
      if (privateKey.usages.includes("sign")) {
        assert.ok(await verify(key, await sign(held, text("m")), text("m")));
      } else {
        assertBytes(await derive(held, key), await derive(key, key));
      }
      assert.equal(await exportKey(held, { format: "cryptokey" }), privateKey);
      for (const format of ["pem", "jwk"]) {
        await assertFails(exportKey(held, { format }), "INVALID_KEY", /non-extractable/);
      }
    }
    const pair = await importKey({ privateKey, publicKey });
    assert.equal(await exportKey(pair.publicKey), PUBLIC[type]);
  }
});

test("a form that a key does not have, or a wrong option, is refused", async () => {
  const [rsa, dsa, ed] = await Promise.all(
    [PRIVATE.RSA, PRIVATE.DSA, PRIVATE.Ed25519].map((pem) => importKey(pem)),
  );
  for (const format of ["jwk", "raw", "age", "cryptokey"]) {
    await assertFails(exportKey(dsa, { format }), "UNSUPPORTED", /DSA/);
  }
  await assertFails(exportKey(ed, { traditional: true }), "UNSUPPORTED", /no traditional/);
  await assertFails(exportKey(ed, { format: "raw", compressed: true }), "UNSUPPORTED");
  await assertFails(exportKey(rsa, { format: "cryptokey" }), "INVALID_ARGUMENT", /RSA-OAEP/);
  await assertFails(exportKey(rsa, { format: "p12" }), "INVALID_ARGUMENT", /"pem"/);
  await assertFails(exportKey(PRIVATE.RSA), "INVALID_ARGUMENT", /expected a key/);
  await assertFails(importKey(PRIVATE.RSA, { password: "x" }), "INVALID_ARGUMENT", /password/);
  await assertFails(importKey(PRIVATE.RSA, { format: "der" }), "INVALID_ARGUMENT", /"raw"/);
  await assertFails(importKey(PRIVATE.RSA, { type: "EC" }), "INVALID_KEY", /RSA, not EC/);
  await assertFails(importKey(PUBLIC.RSA, { private: true }), "INVALID_KEY", /RSA public key/);
  await assertFails(importKey(pattern(32), { format: "raw" }), "INVALID_ARGUMENT", /type/);
  await assertFails(importKey(pattern(32), { format: "raw", type: "RSA" }), "UNSUPPORTED");
  await assertFails(importKey(undefined), "INVALID_ARGUMENT", /not undefined/);
  assert.equal(await exportKey(await importKey(PRIVATE.RSA, { private: false })), PUBLIC.RSA);
});
