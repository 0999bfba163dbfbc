// Streams written by a second implementation of the format.
import assert from "node:assert/strict";
import { sha256 } from "@noble/hashes/sha2.js";
import { inspect, open, openSeekable, passphrase } from "../../stream/mod.ts";
import { providersOf } from "../support/aead.ts";
import { assertBytes, hex, pattern, text, unhex } from "../support/common.ts";
import { readVectorBytes, readVectorText, testVectors } from "../support/vectors.ts";

testVectors("samples with secret keys and passphrases", {
  // recipients.test.ts opens the sample that takes private keys.
  load: () =>
    JSON.parse(readVectorText("../samples/manifest.json")).samples
      .filter((sample) => !sample.opensWith[0].privateKey),
  async check({ file, size, sha256: digest, context, visibleData = "", opensWith: [secret] }) {
    const sealed = readVectorBytes(`../samples/${file}`);
    const key = secret.key ? unhex(secret.key) : passphrase(secret.passphrase);
    const header = await inspect(sealed);
    assertBytes(header.visibleData, text(visibleData));
    for (const provider of secret.key ? await providersOf(header.cipher) : [undefined]) {
      assert.equal(hex(sha256(await open(key, sealed, { context, provider }))), digest);
      const seekable = await openSeekable(key, sealed, { context, provider });
      assertBytes(await seekable.read(0, size + 1), pattern(size));
    }
  },
});
