import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { aes256Gcm } from "../../aead/mod.ts";
import { open, OpenStream, passphrase, seal, SealStream } from "../../stream/mod.ts";
import { assertBytes, assertFails, pattern, PROVIDERS } from "../support/common.ts";

test("a Buffer and an array of another realm are bytes too", async () => {
  const foreign = (bytes) => runInNewContext("new Uint8Array(bytes)", { bytes });
  for (const convert of [(bytes) => Buffer.from(bytes), foreign]) {
    for (const provider of PROVIDERS) {
      const secret = convert(pattern(32));
      const key = await aes256Gcm.importKey(secret, { provider });
      const message = await key.encrypt(convert(pattern(50)), { ad: convert(pattern(3)) });
      key.dispose();
      const again = await aes256Gcm.importKey(secret, { provider });
      assertBytes(await again.decrypt(convert(message), { ad: pattern(3) }), pattern(50));
      const sealed = await seal(secret, convert(pattern(50)), { provider });
      assertBytes(await open(secret, convert(sealed), { provider }), pattern(50));
      assertBytes(secret, pattern(32));
    }
  }
});

test("printing or serialising a key or a stream shows no secret", async () => {
  const secret = new Uint8Array(32).fill(0xdb);
  const holders = [
    await aes256Gcm.importKey(secret),
    new SealStream(secret),
    new OpenStream(secret),
    passphrase("dbdbdb"),
  ];
  for (const holder of holders) {
    const shown = inspect(holder, { depth: 4, showHidden: true }) + JSON.stringify(holder);
    assert.doesNotMatch(shown, /219,\s*219|db ?db|:219/);
  }
});

test("a message past 1 GiB is refused with a pointer to streams", async () => {
  const key = await aes256Gcm.importKey(pattern(32));
  // The pages of this array are never touched.
  const huge = new Uint8Array(2 ** 30 + 17);
  const past = huge.subarray(16);
  await assertFails(key.encrypt(past), "LIMIT_EXCEEDED", /SealStream/);
  await assertFails(key.encrypt(pattern(1), { ad: past }), "LIMIT_EXCEEDED");
  await assertFails(key.open(pattern(12), huge), "LIMIT_EXCEEDED", /SealStream/);
});
