// The MLS working group's vectors, checked as its test-vectors.md describes.
import assert from "node:assert/strict";
import { lengthHeader, Reader } from "../../mls/codec.ts";
import { MlsEpoch } from "../../mls/mod.ts";
import { plantTree, SecretTree } from "../../mls/secret_tree.ts";
import { decodePublicKey, importSignatureKey } from "../../mls/signature_keys.ts";
import { labelled, SuiteCrypto } from "../../mls/suite_crypto.ts";
import { getSuite } from "../../mls/suites.ts";
import * as math from "../../mls/tree_math.ts";
import { hpkeOpen, hpkeSeal } from "../../pkey/hpke/context.ts";
import { assertFails, hex, unhex } from "../support/common.ts";
import { hpkeSuite } from "../support/hpke.ts";
import { readVectorText, testVectors } from "../support/vectors.ts";

/** Each cipher suite's KEM, KDF and AEAD (RFC 9420, section 17.1). */
const HPKE_IDS = {
  1: [0x20, 1, 1],
  2: [0x10, 1, 1],
  3: [0x20, 1, 3],
  4: [0x21, 3, 2],
  5: [0x12, 3, 2],
  6: [0x21, 3, 3],
  7: [0x11, 2, 2],
};

function testFile(file, check, part = "") {
  const load = () => JSON.parse(readVectorText(`mls/${file}.json`));
  testVectors(`mls ${file}${part}`, { load, check });
}

const cryptoOf = (entry) => SuiteCrypto.create(getSuite(entry.cipher_suite));

testFile("deserialization", ({ vlbytes_header, length }) => {
  const reader = new Reader(unhex(vlbytes_header), "the header");
  assert.equal(reader.lengthHeader(), length);
  reader.finish();
  assert.equal(hex(lengthHeader(length)), vlbytes_header);
});

testFile("tree-math", (entry) => {
  const leaves = entry.n_leaves;
  assert.equal(math.leafCount(leaves), leaves);
  assert.equal(math.nodeCount(leaves), entry.n_nodes);
  assert.equal(math.root(leaves), entry.root);
  for (const name of ["left", "right", "parent", "sibling"]) {
    const found = Array.from({ length: entry.n_nodes }, (_, i) => math[name](i, leaves) ?? null);
    assert.deepEqual(found, entry[name], name);
  }
});

testFile("crypto-basics", async (entry) => {
  const crypto = await cryptoOf(entry);
  const derivations = {
    ref_hash: (v) => crypto.refHash(v.label, unhex(v.value)),
    expand_with_label: (v) =>
      crypto.expandWithLabel(unhex(v.secret), v.label, unhex(v.context), v.length),
    derive_secret: (v) => crypto.deriveSecret(unhex(v.secret), v.label),
    derive_tree_secret: (v) =>
      crypto.deriveTreeSecret(unhex(v.secret), v.label, v.generation, v.length),
  };
  for (const [name, derive] of Object.entries(derivations)) {
    assert.equal(hex(await derive(entry[name])), entry[name].out, name);
  }
}, ", derivations");

testFile("crypto-basics", async (entry) => {
  const crypto = await cryptoOf(entry);
  const { priv, pub, label, content, signature } = entry.sign_with_label;
  const publicKey = decodePublicKey(crypto.suite, unhex(pub), "pub");
  const privateKey = importSignatureKey(crypto.suite, unhex(priv));
  for (
    const s of [unhex(signature), await crypto.signWithLabel(privateKey, label, unhex(content))]
  ) {
    assert.equal(await crypto.verifyWithLabel(publicKey, label, unhex(content), s), true);
    assert.equal(await crypto.verifyWithLabel(publicKey, "other", unhex(content), s), false);
  }
}, ", sign_with_label");

// Message protection encrypts to no public key, so this pairs mls's label encoding with pkey's HPKE.
testFile("crypto-basics", async (entry) => {
  const suite = hpkeSuite(...HPKE_IDS[entry.cipher_suite]);
  const { priv, pub, label, context, plaintext, kem_output, ciphertext } = entry.encrypt_with_label;
  const info = labelled(label, unhex(context));
  const privateKey = await suite.kem.deserializePrivateKey(unhex(priv));
  const publicKey = await suite.kem.deserializePublicKey(unhex(pub));
  const theirs = { enc: unhex(kem_output), sealed: unhex(ciphertext) };
  for (
    const { enc, sealed } of [theirs, await hpkeSeal(suite, publicKey, info, unhex(plaintext))]
  ) {
    assert.equal(hex(await hpkeOpen(suite, enc, privateKey, info, sealed)), plaintext);
  }
}, ", encrypt_with_label");

testFile("secret-tree", async (entry) => {
  const crypto = await cryptoOf(entry);
  const { sender_data_secret, ciphertext, key, nonce } = entry.sender_data;
  const show = (found) => Promise.resolve([hex(found.key), hex(found.nonce)]);
  const senderKey = await crypto.senderDataKey(unhex(sender_data_secret), unhex(ciphertext));
  assert.deepEqual(await show(senderKey), [key, nonce]);

  const steps = entry.leaves.flatMap((list, leaf) => list.map((step) => ({ leaf, ...step })));
  assert.ok(steps.length > 0);
  // Backwards, the tree is split from the other side and the earlier keys are skipped ones.
  for (const order of [steps, steps.toReversed()]) {
    const leaves = entry.leaves.length;
    const secrets = plantTree(leaves, unhex(entry.encryption_secret));
    const limits = { reorderWindow: 128, maxSkippedGenerations: 128 };
    const tree = new SecretTree(crypto, leaves, secrets, limits);
    for (const step of order) {
      for (const name of ["handshake", "application"]) {
        assert.deepEqual(
          await tree.consume(step.leaf, name, step.generation, show),
          [step[`${name}_key`], step[`${name}_nonce`]],
        );
      }
    }
  }
});

testFile("message-protection", async (entry) => {
  const create = (options) =>
    MlsEpoch.create({
      groupContext: {
        cipherSuite: entry.cipher_suite,
        groupId: unhex(entry.group_id),
        epoch: entry.epoch,
        treeHash: unhex(entry.tree_hash),
        confirmedTranscriptHash: unhex(entry.confirmed_transcript_hash),
      },
      encryptionSecret: unhex(entry.encryption_secret),
      senderDataSecret: unhex(entry.sender_data_secret),
      membershipKey: unhex(entry.membership_key),
      members: [null, unhex(entry.signature_pub)],
    }, options);

  for (const contentType of ["proposal", "commit", "application"]) {
    for (const [wireFormat, suffix] of [["public", "pub"], ["private", "priv"]]) {
      const sender = await create({ signatureKey: unhex(entry.signature_priv) });
      const content = unhex(entry[contentType]);
      const options = { contentType, wireFormat };
      if (contentType === "application" && wireFormat === "public") {
        await assertFails(sender.protect(content, options), "INVALID_ARGUMENT");
        continue;
      }
      const open = async (message) => {
        const opened = await (await create()).unprotect(message);
        assert.deepEqual(
          [opened.contentType, opened.wireFormat, opened.sender.leafIndex, hex(opened.content)],
          [contentType, wireFormat, 1, entry[contentType]],
        );
        return opened;
      };
      const theirs = entry[`${contentType}_${suffix}`];
      const { confirmationTag } = await open(unhex(theirs));
      if (confirmationTag) options.confirmationTag = () => confirmationTag;
      const ours = await sender.protect(content, options);
      await open(ours);
      // With EdDSA, nothing in a public message is random.
      const deterministic = getSuite(entry.cipher_suite).signature.startsWith("Ed");
      if (wireFormat === "public" && deterministic) assert.equal(hex(ours), theirs);
    }
  }
});
