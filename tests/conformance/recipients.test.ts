import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { exportKey, importKey } from "../../pkey/mod.ts";
import { open, openSeekable, OpenStream } from "../../stream/mod.ts";
import { identity } from "../../stream/slots/public_key.ts";
import { through } from "../stream/age/support.ts";
import { assertBytes, pattern } from "../support/common.ts";
import { readVectorBytes, readVectorText, testVectors } from "../support/vectors.ts";

const ALGORITHMS = { EC: "ECDH", RSA: "RSA-OAEP" };

testVectors("streams that another implementation sealed to public keys", {
  load: () =>
    JSON.parse(readVectorText("../samples/manifest.json")).samples.flatMap((sample) =>
      sample.opensWith.filter((it) => it.privateKey).map((it) => ({ ...sample, ...it }))
    ),
  async check({ file, size, sha256, privateKey }) {
    const sealed = readVectorBytes(`../samples/${file}`);
    const key = await importKey(privateKey);
    const plaintext = await open(identity(key), sealed);
    assert.equal(createHash("sha256").update(plaintext).digest("hex"), sha256);
    assertBytes(await through(new OpenStream(identity(key)), sealed, 1), pattern(size));
    const seekable = await openSeekable(identity(key), sealed);
    assertBytes(await seekable.read(1000, 100), pattern(100, 1000));

    const held = await exportKey(key, { format: "cryptokey", algorithm: ALGORITHMS[key.type] });
    assert.equal(held.extractable, false);
    assertBytes(await open(identity(held), sealed), plaintext);
  },
});
