import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { setupRecipient, setupSender } from "../../pkey/hpke/context.ts";
import { hex, unhex } from "../support/common.ts";
import { hpkeSuite, KEMS } from "../support/hpke.ts";
import { readVectorBytes, readVectorText, testVectors } from "../support/vectors.ts";

function skip({ mode, kem_id, kdf_id }) {
  if (mode !== 0) return "the PSK and authenticated modes are not implemented";
  if (!KEMS.some(({ id }) => id === kem_id)) return "no slot uses this KEM";
  if (kdf_id > 3) return "the KDF is not HKDF";
}

async function check(vector) {
  const suite = hpkeSuite(vector.kem_id, vector.kdf_id, vector.aead_id);
  const { kem } = suite;
  const info = unhex(vector.info);
  const privateKey = await kem.deserializePrivateKey(unhex(vector.skRm));
  const publicKey = kem.deserializePublicKey(unhex(vector.pkRm));
  assert.equal(hex(kem.serializePublicKey(privateKey.publicKey)), vector.pkRm);
  assert.ok(publicKey.equals(await kem.deriveKeyPair(unhex(vector.ikmR))), "DeriveKeyPair");
  assert.equal(hex(await kem.decapsulate(unhex(vector.enc), privateKey)), vector.shared_secret);

  const { enc, context: sender } = await setupSender(suite, publicKey, info, unhex(vector.ikmE));
  assert.equal(hex(enc), vector.enc);
  const recipient = await setupRecipient(suite, enc, privateKey, info);
  for (const { aad, ct, pt } of vector.encryptions) {
    assert.equal(hex(await sender.seal(unhex(pt), unhex(aad))), ct);
    assert.equal(hex(await recipient.open(unhex(ct), unhex(aad))), pt);
  }
  for (const { exporter_context, L, exported_value } of vector.exports) {
    assert.equal(hex(sender.export(unhex(exporter_context), L)), exported_value);
    assert.equal(hex(recipient.export(unhex(exporter_context), L)), exported_value);
  }
}

testVectors("HPKE, RFC 9180", {
  load: () =>
    JSON.parse(gunzipSync(readVectorBytes("hpke/rfc9180/vectors_rfc9180_5f503c5.json.gz"))),
  skip,
  check,
});

testVectors("HPKE, post-quantum draft", {
  load: () => JSON.parse(readVectorText("hpke/pq/test-vectors.json")),
  skip,
  check,
});
