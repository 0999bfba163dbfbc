import assert from "node:assert/strict";
import { test } from "node:test";
import { MlsEpoch, readUnverifiedMlsHeader } from "../../mls/mod.ts";
import { sealPrivate } from "../../mls/private_message.ts";
import { sealPublic } from "../../mls/public_message.ts";
import { assertBytes, assertFails, hex, pattern, text } from "../support/common.ts";
import {
  COMMIT,
  find,
  flipped,
  insider,
  kinds,
  member,
  pair,
  parameters,
  REMOVE,
  SUITES,
} from "./support.ts";

const DATA = text("route=orders");
const REFUSALS = ["AUTH_FAILED", "MALFORMED", "TRUNCATED", "UNSUPPORTED", "NO_MATCHING_KEY"];

for (const suite of SUITES) {
  test(`mls suite ${suite}: every kind of message opens, with and without data`, async () => {
    const [sender, receiver] = await pair({ suite });
    for (const [content, options] of kinds(suite)) {
      const plain = await receiver.unprotect(await sender.protect(content, options));
      const message = await sender.protectWithAuthenticatedData(content, DATA, options);
      const withData = await receiver.unprotectWithAuthenticatedData(message);
      for (const opened of [plain, withData]) {
        assertBytes(opened.content, content);
        assert.equal(opened.contentType, options.contentType);
        assert.equal(opened.wireFormat, options.wireFormat);
        assert.deepEqual(opened.sender, { type: "member", leafIndex: 1 });
      }
      assert.equal("authenticatedData" in plain, false);
      assertBytes(withData.authenticatedData, DATA);
      assert.equal(find(message, content) >= 0, options.wireFormat === "public");
    }
  });

  test(`mls suite ${suite}: changing any byte of the authenticated data fails`, async () => {
    const [sender, receiver] = await pair({ suite });
    for (const [content, options] of kinds(suite)) {
      const message = await sender.protectWithAuthenticatedData(content, DATA, options);
      const start = find(message, DATA);
      assert.ok(start > 0);
      for (let i = start; i < start + DATA.length; i++) {
        const opening = receiver.unprotectWithAuthenticatedData(flipped(message, i));
        await assertFails(opening, "AUTH_FAILED");
      }
      assertBytes((await receiver.unprotectWithAuthenticatedData(message)).content, content);
    }
  });
}

test("mls: a message changed or cut anywhere fails and leaves the state as it was", async () => {
  const [sender, receiver] = await pair();
  for (const [content, options] of kinds()) {
    const message = await sender.protectWithAuthenticatedData(content, DATA, options);
    const before = await receiver.save();
    const open = (bytes) => receiver.unprotectWithAuthenticatedData(bytes);
    for (let i = 0; i < message.length; i++) {
      await assertFails(open(flipped(message, i, 1 << i % 8)), REFUSALS);
      await assertFails(open(message.subarray(0, i)), "TRUNCATED");
    }
    await assertFails(open(Uint8Array.of(...message, 0)), "MALFORMED", /1 more byte$/);
    assertBytes(await receiver.save(), before);
    assertBytes((await open(message)).content, content);
  }
});

test("mls: the signature covers the data, so another member cannot change it", async () => {
  const receiver = await member(0);
  const { epoch, signed } = await insider(1);
  const swap = async (changes) => ({
    ...await signed({ authenticatedData: DATA, ...changes }),
    authenticatedData: text("route=admin"),
  });
  const proposal = { wireFormat: "public", contentType: "proposal", content: REMOVE };
  for (
    const forged of [
      await sealPrivate(epoch, await swap({}), 1, 1),
      await sealPublic(epoch, await swap(proposal)),
    ]
  ) {
    await assertFails(receiver.unprotectWithAuthenticatedData(forged), "AUTH_FAILED", /signature/);
  }
});

test("mls: a member cannot send as another leaf, nor use up that leaf's key", async () => {
  const [sender, receiver] = await pair();
  const { epoch, signed } = await insider(3);
  const as = async (leafIndex) =>
    sealPrivate(epoch, await signed({ sender: { type: "member", leafIndex } }), leafIndex, 1);
  await assertFails(receiver.unprotect(await as(1)), "AUTH_FAILED", /signature/);
  await assertFails(receiver.unprotect(await as(2)), "AUTH_FAILED", /leaf 2, where there is no/);
  const outside = await signed({
    wireFormat: "public",
    contentType: "proposal",
    content: REMOVE,
    sender: { type: "member", leafIndex: 0xffffffff },
  });
  await assertFails(receiver.unprotect(await sealPublic(epoch, outside)), "AUTH_FAILED", /no mem/);
  assertBytes((await receiver.unprotect(await sender.protect(DATA))).content, DATA);
});

test("mls: a signature made for one wire format does not hold in the other", async () => {
  const { epoch, signed } = await insider(1);
  const proposal = await signed({ contentType: "proposal", content: REMOVE });
  const moved = await sealPublic(epoch, { ...proposal, wireFormat: "public" });
  await assertFails((await member(0)).unprotect(moved), "AUTH_FAILED", /signature/);
});

test("mls: unprotect refuses authenticated data and keeps the key", async () => {
  const [sender, receiver] = await pair();
  for (const [content, options] of kinds()) {
    const message = await sender.protectWithAuthenticatedData(content, Uint8Array.of(0), options);
    await assertFails(receiver.unprotect(message), "UNSUPPORTED", /unprotectWithAuthenticatedData/);
    assertBytes((await receiver.unprotectWithAuthenticatedData(message)).content, content);
  }
});

test("mls: protect and unprotect have no option for authenticated data", async () => {
  const [sender, receiver] = await pair();
  const options = { authenticatedData: DATA };
  await assertFails(sender.protect(DATA, options), "INVALID_ARGUMENT", /no option/);
  await assertFails(sender.protect(DATA, DATA), "INVALID_ARGUMENT", /must be an object/);
  await assertFails(receiver.unprotect(await sender.protect(DATA), options), "INVALID_ARGUMENT");
});

test("mls: empty content and empty authenticated data open with either call", async () => {
  const [sender, receiver] = await pair();
  const empty = new Uint8Array();
  const first = await receiver.unprotect(await sender.protectWithAuthenticatedData(empty, empty));
  assert.equal(first.content.length, 0);
  const second = await receiver.unprotectWithAuthenticatedData(await sender.protect(empty));
  assert.equal(second.authenticatedData.length, 0);
});

test("mls: content and data on both sides of each length header's range", async () => {
  const [sender, receiver] = await pair();
  for (const size of [63, 64, 16383, 16384]) {
    const message = await sender.protectWithAuthenticatedData(pattern(size), pattern(size, 9));
    const opened = await receiver.unprotectWithAuthenticatedData(message);
    assertBytes(opened.content, pattern(size));
    assertBytes(opened.authenticatedData, pattern(size, 9));
  }
});

test("mls: a server reads the header without keys, and verifies nothing", async () => {
  const epoch = 2n ** 64n - 1n;
  const sender = await member(1, { context: { epoch } });
  for (const [content, options] of kinds()) {
    const { contentType, wireFormat } = options;
    const message = await sender.protectWithAuthenticatedData(content, DATA, options);
    assert.deepEqual(await readUnverifiedMlsHeader(message), {
      wireFormat,
      groupId: text("group"),
      epoch,
      contentType,
      authenticatedData: DATA,
    });
    const forged = await readUnverifiedMlsHeader(flipped(message, find(message, DATA)));
    assertBytes(forged.authenticatedData, flipped(DATA, 0));
  }
});

test("mls: a message for another group, epoch, context or secret is refused", async () => {
  const sender = await member(1);
  const other = pattern(32, 99);
  for (const [content, options] of kinds()) {
    const message = await sender.protect(content, options);
    const openIn = async (context) => (await member(0, { context })).unprotect(message);
    await assertFails(openIn({ groupId: text("other") }), "NO_MATCHING_KEY", /another group/);
    await assertFails(openIn({ epoch: 8 }), "NO_MATCHING_KEY", /epoch 7, and this is epoch 8/);
    await assertFails(openIn({ treeHash: other }), "AUTH_FAILED");
    await assertFails(openIn({ extensions: [{ type: 0xff00, data: other }] }), "AUTH_FAILED");
    const secrets = options.wireFormat === "public"
      ? ["membershipKey"]
      : ["encryptionSecret", "senderDataSecret"];
    for (const name of secrets) {
      const stranger = await MlsEpoch.create({ ...parameters(), [name]: other });
      await assertFails(stranger.unprotect(message), "AUTH_FAILED");
    }
  }
});

test("mls: padTo hides the length of the content and of an ECDSA signature", async () => {
  const [sender, receiver] = await pair({ suite: 2 });
  const lengths = new Set();
  for (const size of [0, 1, 63, 64, 150]) {
    const message = await sender.protect(pattern(size), { padTo: 256 });
    lengths.add(message.length);
    assertBytes((await receiver.unprotect(message)).content, pattern(size));
  }
  assert.equal(lengths.size, 1);
  assert.equal((await sender.protect(pattern(256), { padTo: 256 })).length, [...lengths][0] + 256);
});

test("mls: the reuse guard keeps two uses of one generation apart", async () => {
  const bodies = new Set();
  // Ed25519 signs the same way each time, so only the guard can differ.
  for (let i = 0; i < 4; i++) bodies.add(hex((await (await member(1)).protect(DATA)).slice(-32)));
  assert.equal(bodies.size, 4);
});

test("mls: sender and receiver agree on a proposal's reference", async () => {
  const [sender, receiver] = await pair();
  for (const wireFormat of ["private", "public"]) {
    let ref;
    const options = { contentType: "proposal", wireFormat, onProposalRef: (r) => ref = r };
    const opened = await receiver.unprotect(await sender.protect(REMOVE, options));
    assert.equal(ref.length, 32);
    assertBytes(opened.proposalRef, ref);
  }
});

test("mls: a commit's callback gets the transcript input, and may use the epoch", async () => {
  const [sender, receiver] = await pair();
  let input;
  const confirmationTag = async (given) => {
    input = given;
    await sender.save();
    return pattern(32, 5);
  };
  const message = await sender.protect(COMMIT, { contentType: "commit", confirmationTag });
  const opened = await receiver.unprotect(message);
  assertBytes(opened.confirmedTranscriptHashInput, input);
  assertBytes(opened.confirmationTag, pattern(32, 5));
});

test("mls: a callback that fails or gives a bad tag uses up no key", async () => {
  const sender = await member(1);
  const before = await sender.save();
  const failure = new Error("no next epoch");
  const commit = (confirmationTag) =>
    sender.protect(COMMIT, { contentType: "commit", confirmationTag });
  await assert.rejects(commit(() => Promise.reject(failure)), (error) => error === failure);
  await assertFails(commit(() => pattern(31)), "INVALID_ARGUMENT", /32 bytes, not 31/);
  await assertFails(commit(() => "tag"), "INVALID_ARGUMENT", /Uint8Array/);
  assertBytes(await sender.save(), before);
});
