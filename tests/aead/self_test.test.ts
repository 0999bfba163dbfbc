import assert from "node:assert/strict";
import { test } from "node:test";
import { AES_256_GCM } from "../../aead/gcm.ts";
import { chooseProvider } from "../../aead/primitive.ts";
import { assertFails } from "../support/common.ts";

const { noble } = AES_256_GCM.backends;

const FAULTS = {
  "works": (real) => real,
  "throws": () => {
    throw new Error("unknown cipher");
  },
  "seals wrongly": (real) => ({ ...real, seal: (n, data) => real.seal(n, data, data.slice(1)) }),
  "accepts a bad tag": (real) => ({ ...real, open: () => Uint8Array.of(0, 1, 2, 3) }),
};

for (const [fault, spoil] of Object.entries(FAULTS)) {
  test(`the first-use check of a native path that ${fault}`, async () => {
    const backends = { webcrypto: (key) => spoil(noble(key)), noble };
    const primitive = { ...AES_256_GCM, name: fault, backends };
    assert.equal(await chooseProvider(primitive), fault === "works" ? "webcrypto" : "noble");
    if (fault !== "works") await assertFails(chooseProvider(primitive, "webcrypto"), "UNSUPPORTED");
  });
}
