import assert from "node:assert/strict";
import { test } from "node:test";
import { getDigest } from "../../internal/digests.ts";
import { hmac } from "../../internal/hmac.ts";
import * as kdf from "../../kdf/mod.ts";
import { assertFails, hex, PROVIDERS, text } from "../support/common.ts";
import { ANSWERS, DIGEST_ANSWERS } from "./answers.ts";

const { argon2id, getKdf, hkdf, hkdfExpand, hkdfExtract, listKdfs, pbkdf2, scrypt, x963kdf } = kdf;

/** Whether `provider` must be able to run this case here. If not, it must refuse. */
function offers(provider, name, { digest = "SHA256", mac = "HMAC" }) {
  if (provider === "noble") return true;
  if (mac !== "HMAC" || !listKdfs({ provider }).some((found) => found.is(name))) return false;
  return provider === "node" || /^SHA(1|256|384|512)$/.test(digest);
}

for (const [derive, name, expected, options] of ANSWERS) {
  test(`${name} gives ${expected.slice(0, 8)}, typed and by name, on every provider`, async () => {
    assert.equal(hex(await derive(options)), expected);
    const { length, ...params } = options;
    assert.equal(hex(await getKdf(name).createContext().derive(length, params)), expected);
    for (const provider of ["webcrypto", "node", "noble"]) {
      const pinned = derive({ ...options, provider });
      if (offers(provider, name, options)) assert.equal(hex(await pinned), expected, provider);
      else await assertFails(pinned, "UNSUPPORTED", new RegExp(`${provider} provider`));
    }
  });
}

test("every KDF in the registry has a known answer", () => {
  const covered = new Set(ANSWERS.map(([, name]) => name));
  assert.deepEqual(listKdfs().map(({ name }) => name).sort(), [...covered].sort());
});

for (const [digest, [viaHkdf, viaPbkdf2, viaX963]] of Object.entries(DIGEST_ANSWERS)) {
  test(`${digest} works as a hash, in HMAC and in PBKDF2, on every provider`, async () => {
    const pins = PROVIDERS.filter((provider) => offers(provider, "HKDF", { digest }));
    for (const provider of [undefined, ...pins]) {
      const common = { digest, provider, length: 12 };
      assert.equal(hex(await hkdf({ ...common, key: "key" })), viaHkdf);
      const key = await hkdfExtract({ digest, provider, key: "key" });
      assert.equal(hex(await hkdfExpand({ ...common, key })), viaHkdf);
      const stretched = await pbkdf2({ ...common, password: "key", salt: "salt", iterations: 2 });
      assert.equal(hex(stretched), viaPbkdf2);
      assert.equal(hex(await x963kdf({ ...common, secret: "key" })), viaX963);
    }
  });
}

test("digests go by OpenSSL's and WebCrypto's spellings, in any case", async () => {
  const spellings = {
    "SHA1": ["sha-1", "SSL3-SHA1"],
    "SHA256": ["sha256", "SHA-256", "Sha2-256", "2.16.840.1.101.3.4.2.1"],
    "SHA512-224": ["SHA-512/224", "sha2-512/224"],
    "SHA3-256": ["sha3-256"],
  };
  for (const [name, others] of Object.entries(spellings)) {
    for (const digest of others) {
      assert.equal(hex(await hkdf({ digest, key: "key", length: 12 })), DIGEST_ANSWERS[name][0]);
    }
  }
});

test("HKDF takes more info than Node's own does, and a short key to expand", async () => {
  for (const provider of [undefined, ...PROVIDERS]) {
    const common = { digest: "sha256", key: "key", provider };
    const long = await hkdf({ ...common, info: "i".repeat(1025), length: 72 });
    assert.equal(hex(long.subarray(0, 12)), "0530fbcaef5a99ed95a11bbd");
    assert.equal(hex(await hkdfExpand({ ...common, length: 12 })), "463d2d9f377da5817e2661c9");
  }
});

test("empty inputs give the same bytes on every provider", async () => {
  const calls = [
    ["HKDF", hkdf, { digest: "SHA256", key: "" }],
    ["SCRYPT", scrypt, { password: "", salt: "", N: 2, r: 1 }],
    ["ARGON2ID", argon2id, { password: "", salt: "some salt", memory: 8 }],
  ];
  for (const [name, derive, options] of calls) {
    const on = async (provider) => hex(await derive({ ...options, length: 100, provider }));
    for (const provider of PROVIDERS.filter((provider) => offers(provider, name, options))) {
      assert.equal(await on(provider), await on("noble"), `${name} on ${provider}`);
    }
  }
});

// The expected bytes are those of openssl kdf.
test("an empty suppPubInfo or TLS 1.3 salt is not the same as none", async () => {
  const x942 = { digest: "sha256", secret: "abc", cekAlgorithm: "AES-128-WRAP", length: 8 };
  assert.equal(hex(await kdf.x942kdf(x942)), "fd22dcf9496ad979");
  assert.equal(hex(await kdf.x942kdf({ ...x942, suppPubInfo: "" })), "18ac66f7ffdf8a61");
  const tls13 = { digest: "sha256", mode: "EXTRACT_ONLY", key: "a", prefix: "a", label: "b" };
  const extract = async (salt) => hex(await kdf.tls13Kdf({ ...tls13, salt, length: 32 }));
  assert.match(await extract(undefined), /^9615a95d4a336118/);
  assert.match(await extract(""), /^f606f5851bceca13/);
});

test("scrypt goes past the 32 MiB that Node allows by default", async () => {
  const key = await scrypt({ password: "p", salt: "s", N: 32768, length: 8 });
  assert.equal(hex(key), "b6443b147759a95a");
});

test("Argon2 version 0x10 gives the reference library's answer", async () => {
  const options = { password: "password", salt: "somesalt", memory: 16, passes: 2, length: 16 };
  assert.equal(
    hex(await argon2id({ ...options, version: 0x10 })),
    "c23ff55c5ca2a8fb06966138399159c8",
  );
});

test("strings are UTF-8, and are not normalised", async () => {
  const derive = async (password) => hex(await scrypt({ password, salt: "", N: 2, length: 16 }));
  assert.equal(await derive("\u00e9"), await derive(Uint8Array.of(0xc3, 0xa9)));
  assert.equal(await derive("e\u0301"), await derive(Uint8Array.of(0x65, 0xcc, 0x81)));
  assert.notEqual(await derive("\u00e9"), await derive("e\u0301"));
});

test("hmac is synchronous unless WebCrypto is pinned, and takes an empty key", async () => {
  for (const provider of [undefined, ...PROVIDERS]) {
    const tag = hmac(getDigest("sha256"), text(""), text(""), provider);
    assert.equal(tag instanceof Promise, provider === "webcrypto");
    assert.equal(
      hex(await tag),
      "b613679a0814d9ec772f95d778c35fc5ff1697c493715653c6c712144292c5ad",
    );
  }
});
