import assert from "node:assert/strict";
import { test } from "node:test";
import { CHACHA20_POLY1305 } from "../../aead/chacha.ts";
import { AES_256_GCM } from "../../aead/gcm.ts";
import { bindCipher, prepareCipher } from "../../aead/primitive.ts";
import { joinBytes } from "../../internal/bytes.ts";
import { providersOf } from "../support/aead.ts";
import { assertBytes, assertFails, pattern } from "../support/common.ts";

const [key, nonce, ad] = [pattern(32), pattern(12, 1), pattern(3, 2)];

for (const primitive of [AES_256_GCM, CHACHA20_POLY1305]) {
  test(`${primitive.name}: into is filled by a provider that says so, and by no other`, async () => {
    const noble = await prepareCipher(primitive, key, "noble");
    for (const provider of await providersOf(primitive.name)) {
      const cipher = await prepareCipher(primitive, key, provider);
      assert.equal(cipher.writesInto, provider === "ffi");
      for (const plaintext of [0, 1, 16, 65, 4099].map((length) => pattern(length, 7))) {
        const expected = joinBytes(noble.seal(nonce, plaintext, ad));
        const check = (into, result, bytes) => {
          assertBytes(result, bytes, provider);
          // A byte on either side shows a write that strays.
          const written = cipher.writesInto ? bytes : bytes.map(() => 9);
          assertBytes(new Uint8Array(into.buffer), Uint8Array.of(9, ...written, 9), provider);
        };
        const room = ({ length }) => new Uint8Array(length + 2).fill(9).subarray(1, -1);
        let into = room(expected);
        check(into, joinBytes(await cipher.seal(nonce, plaintext, ad, into)), expected);
        into = room(plaintext);
        check(into, await cipher.open(nonce, expected, ad, into), plaintext);
        expected[expected.length - 1] ^= 1;
        into = room(plaintext);
        assert.equal(await cipher.open(nonce, expected, ad, into), undefined);
        assert.ok(into.every((byte) => byte === (cipher.writesInto ? 0 : 9)), "plaintext is left");
      }
    }
  });
}

test("a provider's result that is not the right number of bytes is an error", async () => {
  const results = [null, true, {}, [], "1234", new ArrayBuffer(4), [1, 2, 3, 4], pattern(0)];
  for (const result of results) {
    for (const give of [(value) => value, (value) => Promise.resolve(value)]) {
      const noble = () => ({ seal: () => give([result]), open: () => give(result) });
      const cipher = bindCipher({ ...AES_256_GCM, backends: { noble } }, key, "noble");
      await assertFails(() => cipher.seal(nonce, pattern(4), ad), "UNSUPPORTED");
      await assertFails(() => cipher.open(nonce, pattern(20), ad), "UNSUPPORTED");
    }
  }
});
