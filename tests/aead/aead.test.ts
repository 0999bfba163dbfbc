import assert from "node:assert/strict";
import { test } from "node:test";
import { aes256Gcm, getAead, listAeads } from "../../aead/mod.ts";
import { FFI, providersOf } from "../support/aead.ts";
import { assertBytes, assertFails, hex, pattern, PROVIDERS, unhex } from "../support/common.ts";

// Computed with OpenSSL and, for XChaCha20, libsodium, from the inputs in knownAnswer().
const PEER_ANSWERS = {
  "aes-128-gcm": "4aa88db7e6de052c9835466c248c028f9c4bb4e15ee1822d94fa5e2a607daecc3ecc78",
  "aes-192-gcm": "3d3fa5ef411a1545d11356238c0d6e08aece28b5ea4abb1c219357b9bd00c220ee7405",
  "aes-256-gcm": "caa6d2c47e1e2aa090f93f7b46c1108c9d62ec7e3185546f92528a3d0aad148a73f9cd",
  "chacha20-poly1305": "95154c4ab364e2319fcaf6f80902f45d12d49406e6f467fe80c167a34994977d3dcbb0",
  "xchacha20-poly1305": "1d5faea433c119f6d213add78fa7e5ad8b443df477a942605c2cc364f838290dbff650",
};
// RFC 8452, appendices C.1 and C.2: the messages of 8 bytes.
const SIV_ANSWERS = {
  "aes-128-gcm-siv": "b5d839330ac7b786578782fff6013b815b287c22493a364c",
  "aes-256-gcm-siv": "c2ef328e5c71c83b843122130f7364b761e0b97427e3df28",
};

function knownAnswer({ name, keyLength, nonceLength }) {
  const starting = (first, length) => Uint8Array.from({ length }, (_, i) => i ? 0 : first);
  return name in SIV_ANSWERS
    ? {
      bytes: starting(1, keyLength),
      nonce: starting(3, 12),
      ad: new Uint8Array(0),
      plaintext: starting(1, 8),
      sealed: unhex(SIV_ANSWERS[name]),
    }
    : {
      bytes: pattern(keyLength, 1),
      nonce: pattern(nonceLength, 2),
      ad: pattern(5, 3),
      plaintext: pattern(19, 4),
      sealed: unhex(PEER_ANSWERS[name]),
    };
}

/** Registers `body` for each cipher, and runs it on each provider that has the cipher. */
function testEach(title, body) {
  for (const aead of listAeads()) {
    test(`${aead.name}: ${title}`, async () => {
      for (const provider of await providersOf(aead.name)) {
        const known = knownAnswer(aead);
        const key = await aead.importKey(known.bytes, { provider });
        assert.equal(key.provider, provider);
        await body({ aead, provider, key, ...known });
      }
    });
  }
}

testEach("gives the known answer, in a buffer of its own", async (t) => {
  const sealed = await t.key.seal(t.nonce, t.plaintext, { ad: t.ad });
  const opened = await t.key.open(t.nonce, t.sealed, { ad: t.ad });
  assertBytes(sealed, t.sealed);
  assertBytes(opened, t.plaintext);
  for (const result of [sealed, opened]) {
    assert.equal(result.constructor, Uint8Array);
    assert.equal(result.buffer.byteLength, result.length);
  }
});

testEach("refuses any change", async ({ key, nonce, ad, sealed }) => {
  for (const part of [sealed, nonce, ad]) {
    for (let i = 0; i < part.length; i++) {
      part[i] ^= 1;
      await assertFails(key.open(nonce, sealed, { ad }), "AUTH_FAILED");
      part[i] ^= 1;
    }
  }
  for (let length = 0; length < sealed.length; length++) {
    await assertFails(key.open(nonce, sealed.subarray(0, length), { ad }), "AUTH_FAILED");
  }
});

testEach("encrypt draws a nonce and puts it first", async ({ aead, key, ad }) => {
  for (const plaintext of [pattern(0), pattern(70000)]) {
    const message = await key.encrypt(plaintext, { ad });
    assert.notEqual(hex(message.subarray(0, 12)), hex((await key.encrypt(plaintext)).slice(0, 12)));
    const [nonce, sealed] = [message.slice(0, aead.nonceLength), message.slice(aead.nonceLength)];
    assertBytes(await key.open(nonce, sealed, { ad }), plaintext);
    assertBytes(await key.decrypt(message, { ad }), plaintext);
  }
  await assertFails(key.decrypt(pattern(aead.nonceLength + 15)), "AUTH_FAILED", /too short/);
});

testEach("cuts the tag where the cipher allows it", async (t) => {
  const { aead, provider, bytes, nonce, ad, plaintext } = t;
  assert.equal((await aead.importKey(bytes, { provider, tagLength: 0 })).tagLength, 16);
  await assertFails(aead.importKey(bytes, { provider, tagLength: 17 }), "INVALID_ARGUMENT");
  if (aead.name.endsWith("siv")) {
    return await assertFails(aead.importKey(bytes, { provider, tagLength: 15 }), "UNSUPPORTED");
  }
  for (let tagLength = 1; tagLength <= 16; tagLength++) {
    const key = await aead.importKey(bytes, { provider, tagLength });
    const sealed = t.sealed.slice(0, plaintext.length + tagLength);
    assertBytes(await key.seal(nonce, plaintext, { ad }), sealed);
    assertBytes(await key.open(nonce, sealed, { ad }), plaintext);
    assertBytes(await key.decrypt(await key.encrypt(pattern(0))), pattern(0));
    sealed[sealed.length - 1] ^= 1;
    await assertFails(key.open(nonce, sealed, { ad }), "AUTH_FAILED");
  }
});

testEach("works in place and shifted left", async ({ key, nonce, ad, plaintext, sealed }) => {
  for (const shift of [0, 1, 7]) {
    const buffer = new Uint8Array(sealed.length + shift);
    buffer.set(plaintext, shift);
    const input = buffer.subarray(shift, shift + plaintext.length);
    assert.equal(await key.sealInto(buffer, nonce, input, { ad }), sealed.length);
    assertBytes(buffer.subarray(0, sealed.length), sealed);
    buffer.set(sealed, shift);
    const written = await key.openInto(buffer, nonce, buffer.subarray(shift), { ad });
    assertBytes(buffer.subarray(0, written), plaintext);
  }
});

testEach("refuses an output that is small or starts inside the input", async (t) => {
  const { key, nonce, plaintext, sealed } = t;
  const small = (like) => new Uint8Array(like.length - 1);
  await assertFails(key.sealInto(small(sealed), nonce, plaintext), "INVALID_ARGUMENT", /small/);
  await assertFails(key.openInto(small(plaintext), nonce, sealed), "INVALID_ARGUMENT", /small/);
  const buffer = new Uint8Array(200);
  const input = buffer.subarray(0, 40);
  for (const output of [buffer.subarray(1), buffer.subarray(39)]) {
    await assertFails(key.sealInto(output, nonce, input), "INVALID_ARGUMENT", /inside/);
    await assertFails(key.openInto(output, nonce, input), "INVALID_ARGUMENT", /inside/);
  }
  assert.equal(await key.sealInto(buffer.subarray(40), nonce, input), 56);
});

testEach("a failed openInto leaves the output as it was", async ({ key, nonce, ad, sealed }) => {
  sealed[sealed.length - 1] ^= 1;
  const before = sealed.slice();
  await assertFails(key.openInto(sealed, nonce, sealed, { ad }), "AUTH_FAILED");
  assertBytes(sealed, before);
});

testEach("does not read its arguments after the call", async (t) => {
  for (const tagLength of t.aead.name.endsWith("siv") ? [16] : [16, 12]) {
    const bytes = t.bytes.slice();
    const importing = t.aead.importKey(bytes, { provider: t.provider, tagLength });
    bytes.fill(9);
    const key = await importing;
    const sealed = t.sealed.slice(0, t.plaintext.length + tagLength);
    for (const [call, from, to] of [["seal", t.plaintext, sealed], ["open", sealed, t.plaintext]]) {
      const [nonce, input, ad] = [t.nonce, from, t.ad].map((part) => part.slice());
      const result = key[call](nonce, input, { ad });
      for (const part of [nonce, input, ad]) part.fill(9);
      assertBytes(await result, to);
    }
  }
});

testEach("takes unaligned views and shared memory", async (t) => {
  for (const Memory of [ArrayBuffer, globalThis.SharedArrayBuffer ?? ArrayBuffer]) {
    const odd = (bytes) => {
      const view = new Uint8Array(new Memory(bytes.length + 4), 3, bytes.length);
      view.set(bytes);
      return view;
    };
    const key = await t.aead.importKey(odd(t.bytes), { provider: t.provider });
    assertBytes(await key.seal(odd(t.nonce), odd(t.plaintext), { ad: odd(t.ad) }), t.sealed);
    assertBytes(await key.open(odd(t.nonce), odd(t.sealed), { ad: odd(t.ad) }), t.plaintext);
  }
});

testEach("fails after dispose", async ({ key, nonce, plaintext, sealed }) => {
  key[Symbol.dispose]();
  key.dispose();
  await assertFails(key.seal(nonce, plaintext), "INVALID_KEY");
  await assertFails(key.open(nonce, sealed), "INVALID_KEY");
  await assertFails(key.encrypt(plaintext), "INVALID_KEY");
  await assertFails(key.decrypt(pattern(0)), "INVALID_KEY");
});

testEach("finishes calls made before dispose", async (known) => {
  const { aead, provider, bytes, nonce, ad, plaintext } = known;
  for (const tagLength of aead.name in SIV_ANSWERS ? [16] : [16, 12]) {
    const key = await aead.importKey(bytes, { provider, tagLength });
    const sealed = known.sealed.slice(0, plaintext.length + tagLength);
    const calls = [key.seal(nonce, plaintext, { ad }), key.open(nonce, sealed, { ad })];
    key.dispose();
    const late = assertFails(key.open(nonce, sealed, { ad }), "INVALID_KEY");
    assert.deepEqual(await Promise.all(calls), [sealed, plaintext]);
    await late;
  }
});

testEach("names bad arguments", async ({ aead, key, nonce, plaintext, sealed }) => {
  await assertFails(aead.importKey(pattern(aead.keyLength + 1)), "INVALID_KEY", /key of/);
  for (const length of [0, 8, nonce.length - 1, nonce.length + 1, 60]) {
    await assertFails(key.seal(pattern(length), plaintext), "INVALID_ARGUMENT", /nonce of/);
    await assertFails(key.open(pattern(length), sealed), "INVALID_ARGUMENT", /nonce of/);
  }
  await assertFails(key.encrypt("text"), "INVALID_ARGUMENT", /Uint8Array, not string/);
  await assertFails(key.encrypt(plaintext, { aad: plaintext }), "INVALID_ARGUMENT", /"aad"/);
  await assertFails(key.encrypt(plaintext, plaintext), "INVALID_ARGUMENT", /object/);
});

test("ciphers are found by name, and state their lengths", async () => {
  assert.equal(getAead("AES-256-GCM"), aes256Gcm);
  assert.deepEqual(listAeads().map((a) => [a.name, a.keyLength, a.nonceLength, a.tagLength]), [
    ["aes-128-gcm", 16, 12, 16],
    ["aes-192-gcm", 24, 12, 16],
    ["aes-256-gcm", 32, 12, 16],
    ["aes-128-gcm-siv", 16, 12, 16],
    ["aes-256-gcm-siv", 32, 12, 16],
    ["chacha20-poly1305", 32, 12, 16],
    ["xchacha20-poly1305", 32, 24, 16],
  ]);
  await assertFails(() => getAead("aes-256-cbc"), "UNSUPPORTED", /aes-256-gcm/);
});

test("AES-256-GCM is on every provider, and native by default", async () => {
  assert.deepEqual(await providersOf("aes-256-gcm"), [...PROVIDERS, ...FFI]);
  assert.notEqual((await aes256Gcm.importKey(pattern(32))).provider, "noble");
  await assertFails(aes256Gcm.importKey(pattern(32), { provider: "fast" }), "INVALID_ARGUMENT");
});
