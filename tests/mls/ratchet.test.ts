import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { MlsEpoch } from "../../mls/mod.ts";
import { sealPrivate } from "../../mls/private_message.ts";
import { decodeState, encodeState } from "../../mls/saved_state.ts";
import { SecretTree } from "../../mls/secret_tree.ts";
import { assertBytes, assertFails, pattern, text } from "../support/common.ts";
import {
  find,
  flipped,
  insider,
  member,
  numbered,
  pair,
  parameters,
  privateKey,
  publicKey,
  REMOVE,
} from "./support.ts";

async function assertOpens(receiver, messages, ...numbers) {
  for (const i of numbers) assertBytes((await receiver.unprotect(messages[i])).content, text(i));
}

/** Messages of the given generations from leaf 1, without signing all those between. */
async function atGenerations(...generations) {
  const { epoch, signed } = await insider(1);
  const messages = [];
  for (const generation of generations) {
    while (epoch.tree.nextGeneration(1, "application") < generation) {
      await epoch.tree.consume(1, "application", epoch.tree.nextGeneration(1, "application"), noop);
    }
    const content = text(generation);
    messages[generation] = await sealPrivate(epoch, await signed({ content }), 1, 1);
  }
  return messages;
}

const noop = () => Promise.resolve();

test("mls: a replay fails, and so does one's own message", async () => {
  const [sender, receiver] = await pair();
  const messages = await numbered(sender, 3);
  for (const i of [0, 2, 1]) {
    await assertOpens(receiver, messages, i);
    await assertFails(receiver.unprotect(messages[i]), "NO_MATCHING_KEY", /opened before/);
  }
  await assertFails(sender.unprotect(messages[2]), "NO_MATCHING_KEY", /sent from here/);
});

test("mls: by default a message may be 128 generations late, and not 129", async () => {
  const messages = await atGenerations(0, 1, 2, 129, 130);
  const receiver = await member(0);
  await assertOpens(receiver, messages, 129);
  await assertFails(receiver.unprotect(messages[0]), "NO_MATCHING_KEY", /reorderWindow of 128/);
  await assertOpens(receiver, messages, 130, 2);
  await assertFails(receiver.unprotect(messages[1]), "NO_MATCHING_KEY", /reorderWindow of 128/);
});

test("mls: by default a message may skip 1024 generations, and not 1025", async () => {
  const messages = await atGenerations(1024, 1025);
  const receiver = await member(0);
  const before = await receiver.save();
  await assertFails(receiver.unprotect(messages[1025]), "LIMIT_EXCEEDED", /skips 1025 .* is 1024/);
  assertBytes(await receiver.save(), before);
  await assertOpens(receiver, messages, 1024, 1025);
});

test("mls: in any order and with any limits, just the messages within them open", async () => {
  const messages = await numbered(await member(1), 12);
  const property = fc.asyncProperty(
    fc.nat(6),
    fc.nat(6),
    fc.array(fc.nat(11), { maxLength: 24, size: "max" }),
    async (reorderWindow, maxSkippedGenerations, order) => {
      let receiver = await MlsEpoch.create(parameters(), { reorderWindow, maxSkippedGenerations });
      const seen = new Set();
      for (const i of order) {
        const newest = Math.max(-1, ...seen);
        if (i - newest - 1 > maxSkippedGenerations) {
          await assertFails(receiver.unprotect(messages[i]), "LIMIT_EXCEEDED");
        } else if (seen.has(i) || newest - i > reorderWindow) {
          await assertFails(receiver.unprotect(messages[i]), "NO_MATCHING_KEY");
        } else {
          await assertOpens(receiver, messages, i);
          seen.add(i);
        }
        if (i % 3 === 0) receiver = await MlsEpoch.restore(await receiver.save());
      }
    },
  );
  await fc.assert(property, { seed: 9420, numRuns: 40 });
});

test("mls: a forgery neither moves the window nor spoils a skipped key", async () => {
  const [sender, receiver] = await pair({ reorderWindow: 2 });
  const messages = await numbered(sender, 9);
  await assertOpens(receiver, messages, 2);
  const before = await receiver.save();
  for (const i of [0, 3, 8]) {
    // The sender data depends on the start of the ciphertext only, so this gets as far as the key.
    const forged = flipped(messages[i], messages[i].length - 1);
    await assertFails(receiver.unprotect(forged), "AUTH_FAILED");
  }
  assertBytes(await receiver.save(), before);
  await assertOpens(receiver, messages, 0, 1, 3, 8);
});

test("mls: each sender has its own handshake and application ratchets", async () => {
  const strict = { reorderWindow: 0, maxSkippedGenerations: 0 };
  const [first, second, receiver] = await Promise.all([1, 3, 0].map((i) => member(i, strict)));
  const sent = [];
  for (const sender of [first, second]) {
    sent.push(await sender.protect(REMOVE));
    sent.push(await sender.protect(REMOVE, { contentType: "proposal" }));
  }
  const senders = [];
  for (const message of sent.reverse()) {
    senders.push((await receiver.unprotect(message)).sender.leafIndex);
  }
  assert.deepEqual(senders, [3, 3, 1, 1]);
});

test("mls: concurrent sends take one generation each, in the order of the calls", async () => {
  for (const provider of [undefined, "webcrypto"]) {
    const options = { suite: 2, provider, reorderWindow: 0, maxSkippedGenerations: 0 };
    const [sender, receiver] = await pair(options);
    const numbers = Array.from({ length: 40 }, (_, i) => i);
    const messages = await Promise.all(numbers.map((i) => sender.protect(text(i))));
    await Promise.all(numbers.map((i) => assertOpens(receiver, messages, i)));
  }
});

test("mls: of concurrent openings of one message, exactly one succeeds", async () => {
  const [sender, receiver] = await pair();
  const message = await sender.protect(text("once"));
  const results = await Promise.allSettled([1, 2, 3].map(() => receiver.unprotect(message)));
  assert.deepEqual(
    results.map((result) => result.reason?.code),
    [undefined, "NO_MATCHING_KEY", "NO_MATCHING_KEY"],
  );
});

test("mls: sending and receiving at once split the tree only once", async () => {
  const members = await Promise.all([0, 1, 3].map((leaf) => member(leaf)));
  const incoming = await Promise.all([members[1], members[2]].map((m) => m.protect(text("in"))));
  const [outgoing, ...opened] = await Promise.all([
    members[0].protect(text("out")),
    ...incoming.map((message) => members[0].unprotect(message)),
  ]);
  assert.deepEqual(opened.map(({ sender }) => sender.leafIndex), [1, 3]);
  assertBytes((await members[2].unprotect(outgoing)).content, text("out"));
});

test("mls: the deletion schedule wipes what is consumed and keeps the rest", async () => {
  const { epoch } = await insider(0);
  const { secrets, tree, crypto } = epoch;
  const rootSecret = secrets.nodes.get(3);
  const keep = (key) => Promise.resolve(key);
  const used = await tree.consume(3, "application", 1, keep);
  // The example of RFC 9420, section 9.2: E, C, HR0, AR2 and generation 0's key are left.
  assert.deepEqual([...secrets.nodes.keys()].sort(), [1, 4]);
  const { handshake, application } = secrets.leaves.get(3);
  assert.deepEqual([handshake.generation, application.generation], [0, 2]);
  assert.deepEqual([...application.skipped.keys()], [0]);

  const ratchetSecret = application.secret;
  const late = await tree.consume(3, "application", 0, keep);
  await tree.consume(3, "application", 2, keep);
  const evicted = await tree.consume(3, "application", 4, keep).then(() =>
    application.skipped.get(3)
  );
  new SecretTree(crypto, 4, secrets, { reorderWindow: 0, maxSkippedGenerations: 0 });
  for (const secret of [rootSecret, ratchetSecret, used.key, used.nonce, late.key, evicted.key]) {
    assertBytes(secret, new Uint8Array(secret.length));
  }
  assert.equal(application.skipped.size, 0);
  assert.equal(find(encodeState(epoch), parameters().encryptionSecret), -1);
});

test("mls: a tree of 2^20 leaves is derived lazily, and one leaf more is refused", async () => {
  const members = new Array(2 ** 20);
  members[0] = publicKey(1, 0);
  members[2 ** 20 - 1] = publicKey(1, 1);
  const group = { ...parameters(), members };
  const sender = await MlsEpoch.create(group, { signatureKey: privateKey(1, 1) });
  const receiver = await MlsEpoch.create(group);
  const opened = await receiver.unprotect(await sender.protect(pattern(3)));
  assert.equal(opened.sender.leafIndex, 2 ** 20 - 1);
  assert.equal(decodeState(await receiver.save(), {}).secrets.nodes.size, 20);
  members.push(null);
  await assertFails(MlsEpoch.create(group), "LIMIT_EXCEEDED", /1048576 leaves/);
});

test("mls: generation 2^32 - 1 is the last, and does not wrap", async () => {
  const sender = await member(1);
  await sender.protect(pattern(1));
  const state = decodeState(await sender.save(), {});
  state.secrets.leaves.get(1).application.generation = 2 ** 32 - 1;
  const options = { signatureKey: privateKey(1, 1) };
  const late = await MlsEpoch.restore(encodeState(state), options);
  const message = await late.protect(text("last"));
  await assertFails(late.protect(pattern(1)), "LIMIT_EXCEEDED", /used up/);
  const again = await MlsEpoch.restore(await late.save(), options);
  await assertFails(again.protect(pattern(1)), "LIMIT_EXCEEDED", /used up/);

  const receiver = await MlsEpoch.restore(encodeState(state));
  assertBytes((await receiver.unprotect(message)).content, text("last"));
  await assertFails((await member(0)).unprotect(message), "LIMIT_EXCEEDED", /skips 4294967295/);
});
