// With a subclass as the global Promise, nothing that the runtime returns is an instance of it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { aes256Gcm } from "../../../aead/mod.ts";
import { AgeOpenStream, openAge, sealAge } from "../../../stream/age/mod.ts";
import { open, openSeekable, OpenStream, rewrap, seal } from "../../../stream/mod.ts";
import { assertBytes, assertFails, pattern } from "../../support/common.ts";
import { through } from "../../support/streams.ts";
import { HYBRID_KEY, keysOf } from "../age/support.ts";

const [key, otherKey] = [pattern(32), pattern(32, 1)];
const data = pattern(150_000);

function withReplacedPromise(name, run) {
  test(`with the global Promise replaced, ${name}`, async () => {
    const original = Promise;
    globalThis.Promise = class extends original {};
    try {
      assert.ok(!(crypto.subtle.digest("SHA-256", key) instanceof Promise));
      await run();
    } finally {
      globalThis.Promise = original;
    }
  });
}

withReplacedPromise("sealed data opens whole, and only with its key", async () => {
  for (const options of [{}, { provider: "webcrypto" }]) {
    const sealed = await seal(key, data, options);
    assertBytes(await open(key, sealed, options), data);
    assertBytes(await through(new OpenStream(key, options), sealed, [7, 70_000]), data);
    assertBytes(await (await openSeekable(key, sealed, options)).read(0, data.length), data);
    assertBytes(await open(otherKey, await through(rewrap(key, otherKey), sealed)), data);
    await assertFails(open(otherKey, sealed, options), "NO_MATCHING_KEY");
    await assertFails(through(rewrap(otherKey, key), sealed), "NO_MATCHING_KEY");
    sealed[sealed.length - 1] ^= 1;
    await assertFails(open(key, sealed, options), "AUTH_FAILED");
  }
});

withReplacedPromise("age files open whole, and only with their key", async () => {
  const [{ to, me }, stranger] = [await keysOf(), await keysOf(HYBRID_KEY)];
  for (const armor of [false, true]) {
    const sealed = await sealAge(to, data, { armor });
    assertBytes(await openAge(me, sealed), data);
    assertBytes(await through(new AgeOpenStream(me), sealed, [7, 70_000]), data);
    await assertFails(openAge(stranger.me, sealed), "NO_MATCHING_KEY");
  }
});

withReplacedPromise("a forged AEAD message is refused", async () => {
  const aead = await aes256Gcm.importKey(key, { provider: "webcrypto" });
  assertBytes(await aead.decrypt(await aead.encrypt(data)), data);
  await assertFails(aead.decrypt(data), "AUTH_FAILED");
  await assertFails(aead.open(pattern(12), data), "AUTH_FAILED");
});
