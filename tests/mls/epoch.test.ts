import assert from "node:assert/strict";
import { test } from "node:test";
import { p256 } from "@noble/curves/nist.js";
import { MlsEpoch, readUnverifiedMlsHeader } from "../../mls/mod.ts";
import { decodeState } from "../../mls/saved_state.ts";
import { generateKey } from "../../pkey/mod.ts";
import { assertBytes, assertFails, hex, pattern, text, unhex } from "../support/common.ts";
import {
  COMMIT,
  flipped,
  kinds,
  member,
  pair,
  parameters,
  privateKey,
  publicKey,
  REMOVE,
} from "./support.ts";

test("mls: an epoch tells its group and leaf, and shows no secret", async () => {
  const epoch = await member(3, { suite: 4 });
  assert.deepEqual([epoch.cipherSuite, epoch.epoch, epoch.leafIndex], [4, 7n, 3]);
  epoch.groupId.fill(0);
  assertBytes(epoch.groupId, text("group"));
  assert.deepEqual(Reflect.ownKeys(epoch), []);
  assert.equal(JSON.stringify(epoch), "{}");
  await assertFails(() => new MlsEpoch(parameters()), "INVALID_ARGUMENT", /MlsEpoch.create/);
});

test("mls: the group context may be given encoded", async () => {
  const hashes = `20${hex(pattern(32, 10))} 20${hex(pattern(32, 20))}`;
  const encoded = unhex(`0001 0001 0567726f7570 0000000000000007 ${hashes} 04 ff00 01aa`);
  const create = (groupContext) => MlsEpoch.create({ ...parameters(), groupContext });
  const sender = await member(1, {
    context: { extensions: [{ type: 0xff00, data: unhex("aa") }] },
  });
  const opened = await (await create(encoded)).unprotect(await sender.protect(REMOVE));
  assertBytes(opened.content, REMOVE);
  await assertFails(create(encoded.subarray(0, -1)), "TRUNCATED", /group context/);
  await assertFails(create(Uint8Array.of(...encoded, 0)), "MALFORMED", /group context/);
  await assertFails(create(flipped(encoded, 1, 3)), "UNSUPPORTED", /protocol version 2/);
});

test("mls: keys from generateKey serve as well as bytes", async () => {
  for (const [suite, ...type] of [[1, "Ed25519"], [4, "Ed448"], [7, "EC", { curve: "P-384" }]]) {
    const signatureKey = await generateKey(...type);
    const group = { ...parameters(suite), members: [publicKey(suite, 0), signatureKey.publicKey] };
    const sender = await MlsEpoch.create(group, { signatureKey });
    const receiver = await MlsEpoch.restore(await (await MlsEpoch.create(group)).save());
    assert.equal((await receiver.unprotect(await sender.protect(REMOVE))).sender.leafIndex, 1);
    const wrong = { signatureKey: signatureKey.publicKey };
    await assertFails(MlsEpoch.create(group, wrong), "INVALID_KEY", /private key is needed/);
    await assertFails(member(0, { suite: 2, signatureKey }), "INVALID_KEY", /signs with P-256/);
  }
});

test("mls: a member's point may be compressed, and one off the curve is named", async () => {
  // These leaves have keys of both parities.
  const members = [0, 1, 2, 3, 4, 5].map((leaf) => p256.getPublicKey(privateKey(2, leaf), true));
  assert.equal(new Set(members.map((point) => point[0])).size, 2);
  const group = { ...parameters(2), members };
  const receiver = await MlsEpoch.restore(await (await MlsEpoch.create(group)).save());
  for (const leaf of members.keys()) {
    const sender = await MlsEpoch.create(group, { signatureKey: privateKey(2, leaf) });
    assert.equal((await receiver.unprotect(await sender.protect(REMOVE))).sender.leafIndex, leaf);
  }
  const spoilt = (index) =>
    MlsEpoch.create({ ...parameters(2), members: [null, flipped(publicKey(2, 1), index), null] });
  await assertFails(spoilt(0), "INVALID_KEY", /members\[1\] is not a point of 65 bytes/);
  const message = await (await member(1, { suite: 2 })).protect(REMOVE);
  await assertFails((await spoilt(9)).unprotect(message), "INVALID_KEY", /not a point on P-256/);
});

test("mls: a group of one, and one whose size is no power of two", async () => {
  for (const [size, width] of [[1, 1], [3, 4], [5, 8]]) {
    const members = Array.from({ length: size }, (_, leaf) => publicKey(1, leaf));
    const signatureKey = privateKey(1, size - 1);
    const sender = await MlsEpoch.create({ ...parameters(), members }, { signatureKey });
    members.length = width;
    const receiver = await MlsEpoch.create({ ...parameters(), members });
    assertBytes((await receiver.unprotect(await sender.protect(REMOVE))).content, REMOVE);
  }
});

test("mls: bad parameters are named", async () => {
  const own = publicKey(1, 0);
  const cases = [
    [{ encryptionSecret: pattern(31) }, "INVALID_KEY", /encryptionSecret must be 32 bytes/],
    [{ senderDataSecret: new Uint8Array(32) }, "INVALID_KEY", /senderDataSecret is all zeros/],
    [{ membershipKey: undefined }, "INVALID_ARGUMENT", /membershipKey must be a Uint8Array/],
    [{ groupContext: undefined }, "INVALID_ARGUMENT", /groupContext must be/],
    [{ members: [] }, "INVALID_ARGUMENT", /members must be/],
    [{ members: [own, "key"] }, "INVALID_ARGUMENT", /members\[1\]/],
    [{ members: [own, pattern(33)] }, "INVALID_KEY", /members\[1\] is not a raw public key/],
    [{ members: [publicKey(1, 1)] }, "INVALID_KEY", /does not belong to any/],
    [{ members: [own, own] }, "INVALID_KEY", /more than one/],
    [{ exporterSecret: pattern(32) }, "INVALID_ARGUMENT", /exporterSecret/],
  ];
  for (const [changes, code, message] of cases) {
    const options = { signatureKey: privateKey(1, 0) };
    await assertFails(MlsEpoch.create({ ...parameters(), ...changes }, options), code, message);
  }
  for (const cipherSuite of [0, 8]) {
    await assertFails(member(0, { context: { cipherSuite } }), "UNSUPPORTED", /cipher suite/);
  }
  for (const context of [{ epoch: 2n ** 64n }, { epoch: -1n }, { epoch: 2 ** 53 }, { group: 1 }]) {
    await assertFails(member(0, { context }), "INVALID_ARGUMENT");
  }
  await assertFails(member(0, { signatureKey: pattern(48) }), "INVALID_KEY", /PKCS#8/);
});

test("mls: each limit can be set up to its cap, and no higher", async () => {
  const caps = { reorderWindow: 65536, maxSkippedGenerations: 65536, maxMessageSize: 2 ** 29 };
  assert.deepEqual(decodeState(await (await member(0, caps)).save(), {}).limits, caps);
  for (const [name, cap] of Object.entries(caps)) {
    for (const value of [cap + 1, -1, 1.5, null]) {
      await assertFails(member(0, { [name]: value }), "INVALID_ARGUMENT", new RegExp(name));
    }
  }
  await assertFails(member(0, { window: 1 }), "INVALID_ARGUMENT", /no option "window"/);
  await assertFails(member(0, { provider: "openssl" }), "INVALID_ARGUMENT", /provider/);
});

test("mls: options that do not fit the content are refused", async () => {
  const sender = await member(1);
  const cases = [
    [{ wireFormat: "public" }, /application data must be sent as a private message/],
    [{ wireFormat: "plain" }, /wireFormat/],
    [{ contentType: "welcome" }, /contentType/],
    [{ contentType: "commit" }, /needs a confirmationTag/],
    [{ confirmationTag: () => pattern(32) }, /needs contentType/],
    [{ onProposalRef: () => {} }, /needs contentType/],
    [{ contentType: "proposal", wireFormat: "public", padTo: 8 }, /cannot be padded/],
    [{ padTo: 0 }, /padTo/],
  ];
  for (const [options, message] of cases) {
    await assertFails(sender.protect(REMOVE, options), "INVALID_ARGUMENT", message);
  }
  await assertFails(sender.protect("text"), "INVALID_ARGUMENT", /content must be a Uint8Array/);
  await assertFails(sender.protectWithAuthenticatedData(REMOVE), "INVALID_ARGUMENT", /authentic/);
  await assertFails(sender.unprotect([0, 1]), "INVALID_ARGUMENT", /message must be a Uint8Array/);
  await assertFails(sender.unprotect(REMOVE, { allowNonMembers: "no" }), "INVALID_ARGUMENT");
  const keyless = await MlsEpoch.restore(await sender.save());
  await assertFails(keyless.protect(REMOVE), "INVALID_KEY", /signatureKey/);
});

test("mls: inputs are not read after the call, and outputs own their buffers", async () => {
  const scrubbed = (call, ...inputs) => {
    const views = inputs.map((bytes) => Uint8Array.of(9, ...bytes, 9).subarray(1, -1));
    const result = call(...views);
    views.forEach((view, i) => assertBytes(view, inputs[i], "an input"));
    for (const view of views) view.fill(0xff);
    return result;
  };
  const group = parameters();
  const sender = await scrubbed(
    (encryptionSecret, own, signatureKey) =>
      MlsEpoch.create({ ...group, encryptionSecret, members: [null, own, null] }, { signatureKey }),
    group.encryptionSecret,
    publicKey(1, 1),
    privateKey(1, 1),
  );
  const receiver = await scrubbed(MlsEpoch.restore, await (await member(0)).save());
  for (const [content, options] of kinds()) {
    const protect = (...bytes) => sender.protectWithAuthenticatedData(...bytes, options);
    const message = await scrubbed(protect, content, text("data"));
    const header = await scrubbed(readUnverifiedMlsHeader, message);
    const opened = await scrubbed((m) => receiver.unprotectWithAuthenticatedData(m), message);
    assertBytes(opened.content, content);
    assertBytes(opened.authenticatedData, text("data"));
    for (const value of [message, ...Object.values(opened), ...Object.values(header)]) {
      if (value instanceof Uint8Array) assert.equal(value.buffer.byteLength, value.length);
    }
  }
});

test("mls: dispose lets calls under way finish, and refuses later ones", async () => {
  const [sender, receiver] = await pair();
  const sending = sender.protect(text("last"));
  const confirmationTag = () => pattern(32);
  const committing = sender.protect(COMMIT, { contentType: "commit", confirmationTag });
  sender.dispose();
  await assertFails(committing, "INVALID_KEY", /disposed/);
  const message = await sending;
  assertBytes((await receiver.unprotect(message)).content, text("last"));
  receiver[Symbol.dispose]();
  for (const epoch of [sender, receiver]) {
    await assertFails(epoch.protect(REMOVE), "INVALID_KEY", /disposed/);
    await assertFails(epoch.unprotect(message), "INVALID_KEY", /disposed/);
    await assertFails(epoch.save(), "INVALID_KEY", /disposed/);
  }
});

test("mls: a detached group context is named", async () => {
  const groupContext = pattern(32);
  structuredClone(groupContext.buffer, { transfer: [groupContext.buffer] });
  const created = MlsEpoch.create({ ...parameters(), groupContext });
  await assertFails(created, "INVALID_ARGUMENT", /groupContext .* detached/);
});
