// sealkit as one member of a group whose key agreement and other members are ts-mls.
import assert from "node:assert/strict";
import { test } from "node:test";
import { base64 } from "@scure/base";
import * as mls from "ts-mls";
import { encodeCommit } from "ts-mls/commit.js";
import { encodeGroupContext } from "ts-mls/groupContext.js";
import { initializeEpoch } from "ts-mls/keySchedule.js";
import { encodeProposal } from "ts-mls/proposal.js";
import { createInterimHash } from "ts-mls/transcriptHash.js";
import { concatBytes } from "../../internal/bytes.ts";
import { readUnverifiedMlsHeader } from "../../mls/mod.ts";
import { find, flipped, SUITES } from "../mls/support.ts";
import { addProposal, loadTsMls } from "../mls/ts_mls_group.ts";
import { assertBytes, assertFails, pattern, text } from "../support/common.ts";

const DATA = text("route=orders");
const { tsMlsGroup } = await loadTsMls((name) => import.meta.resolve(name));

async function setUp(suite) {
  const group = await tsMlsGroup(suite);
  return { ...group, ours: (await group.asSealkit(2)).epoch, theirs: await group.asTsMls(1) };
}

for (const suite of SUITES) {
  test(`ts-mls, suite ${suite}: application messages go both ways`, async () => {
    const { ours, theirs } = await setUp(suite);
    for (const size of [0, 100, 20000]) {
      const content = pattern(size);
      const plain = await ours.unprotect(await theirs.protect(content));
      assertBytes(plain.content, content);
      assert.equal(plain.sender.leafIndex, 1);
      assertBytes((await theirs.unprotect(await ours.protect(content))).content, content);

      const incoming = await theirs.protect(content, DATA);
      assertBytes((await readUnverifiedMlsHeader(incoming)).authenticatedData, DATA);
      await assertFails(ours.unprotect(incoming), "UNSUPPORTED");
      const outgoing = await ours.protectWithAuthenticatedData(content, DATA, { padTo: 128 });
      for (
        const opened of [
          await ours.unprotectWithAuthenticatedData(incoming),
          await theirs.unprotect(outgoing),
        ]
      ) {
        assertBytes(opened.content, content);
        assertBytes(opened.authenticatedData, DATA);
      }
    }
  });

  test(`ts-mls, suite ${suite}: both sides notice any changed byte of the data`, async () => {
    const { ours, theirs } = await setUp(suite);
    const incoming = await theirs.protect(pattern(9), DATA);
    const outgoing = await ours.protectWithAuthenticatedData(pattern(9), DATA);
    for (let i = 0; i < DATA.length; i++) {
      const change = (message) => flipped(message, find(message, DATA) + i);
      await assertFails(ours.unprotectWithAuthenticatedData(change(incoming)), "AUTH_FAILED");
      await assert.rejects(theirs.unprotect(change(outgoing)));
    }
    assertBytes((await ours.unprotectWithAuthenticatedData(incoming)).content, pattern(9));
    assertBytes((await theirs.unprotect(outgoing)).content, pattern(9));
  });
}

test("ts-mls: messages out of order go both ways", async () => {
  const { ours, theirs } = await setUp(1);
  for (const [from, to] of [[ours, theirs], [theirs, ours]]) {
    const messages = [];
    for (let i = 0; i < 6; i++) messages.push(await from.protect(pattern(i)));
    for (const i of [4, 0, 5, 2, 1, 3]) {
      assertBytes((await to.unprotect(messages[i])).content, pattern(i));
    }
  }
});

for (const [suite, wireFormat] of [[1, "public"], [1, "private"], [7, "public"], [7, "private"]]) {
  const isPublic = wireFormat === "public";

  test(`ts-mls, suite ${suite}: ${wireFormat} proposals go both ways, by one name`, async () => {
    const { ours, theirs, impl, newClient } = await setUp(suite);
    const known = () => Object.keys(theirs.state.unappliedProposals);
    const add = addProposal(await newClient("leaf 3"));
    const made = await mls.createProposal(theirs.state, isPublic, add, impl, DATA);
    theirs.state = made.newState;
    const opened = await ours.unprotectWithAuthenticatedData(mls.encodeMlsMessage(made.message));
    assertBytes(opened.content, encodeProposal(add));
    assert.equal(opened.wireFormat, wireFormat);

    const refs = [opened.proposalRef];
    const options = { contentType: "proposal", wireFormat, onProposalRef: (ref) => refs.push(ref) };
    const remove = encodeProposal({ proposalType: "remove", remove: { removed: 0 } });
    await theirs.unprotect(await ours.protectWithAuthenticatedData(remove, DATA, options));
    assert.deepEqual(known(), refs.map(base64.encode));
  });

  test(`ts-mls, suite ${suite}: its ${wireFormat} commit opens and gives its transcript`, async () => {
    const { ours, theirs: { state }, impl } = await setUp(suite);
    const { commit, newState } = await mls.createCommit({ state, cipherSuite: impl }, {
      wireAsPublicMessage: isPublic,
      authenticatedData: DATA,
      extraProposals: [{ proposalType: "remove", remove: { removed: 0 } }],
    });
    const opened = await ours.unprotectWithAuthenticatedData(mls.encodeMlsMessage(commit));
    assertBytes(opened.confirmationTag, newState.confirmationTag);
    assertBytes(
      await transcriptHash(state, opened.confirmedTranscriptHashInput, impl),
      newState.groupContext.confirmedTranscriptHash,
    );
  });

  test(`ts-mls, suite ${suite}: it follows our ${wireFormat} commit to the next epoch`, async () => {
    const { ours, theirs, impl, newClient, asTsMls } = await setUp(suite);
    // ts-mls's own commit for our leaf gives the content and the next tree. Having no path, it has
    // a commit secret of zeros.
    const { state } = await asTsMls(2);
    const { commit, newState } = await mls.createCommit({ state, cipherSuite: impl }, {
      wireAsPublicMessage: true,
      extraProposals: [addProposal(await newClient("leaf 3"))],
    });
    const zeros = new Uint8Array(impl.kdf.size);
    let next;
    const confirmationTag = async (input) => {
      const confirmedTranscriptHash = await transcriptHash(state, input, impl);
      next = { ...newState.groupContext, confirmedTranscriptHash };
      const { initSecret } = state.keySchedule;
      const { keySchedule } = await initializeEpoch(initSecret, zeros, next, zeros, impl.kdf);
      return impl.hash.mac(keySchedule.confirmationKey, confirmedTranscriptHash);
    };
    const content = encodeCommit(commit.publicMessage.content.commit);
    const options = { contentType: "commit", wireFormat, confirmationTag };
    await theirs.unprotect(await ours.protectWithAuthenticatedData(content, DATA, options));
    assertBytes(encodeGroupContext(theirs.state.groupContext), encodeGroupContext(next));
  });
}

async function transcriptHash({ groupContext, confirmationTag }, input, { hash }) {
  const interim = await createInterimHash(
    groupContext.confirmedTranscriptHash,
    confirmationTag,
    hash,
  );
  return hash.digest(concatBytes(interim, input));
}

test("ts-mls: a new member's proposal and external commit verify", async () => {
  const { ours, theirs, impl, newClient } = await setUp(2);
  const { publicPackage, privatePackage } = await newClient("leaf 3");
  const info = await mls.createGroupInfoWithExternalPubAndRatchetTree(theirs.state, [], impl);
  const proposal = await mls.proposeAddExternal(info, publicPackage, privatePackage, impl);
  const joined = await mls.joinGroupExternal(info, publicPackage, privatePackage, false, impl);
  const commit = { ...proposal, publicMessage: joined.publicMessage };
  const types = [];
  for (const message of [proposal, commit]) {
    const opened = await ours.unprotect(mls.encodeMlsMessage(message), { allowNonMembers: true });
    types.push(opened.sender.type);
  }
  assert.deepEqual(types, ["new_member_proposal", "new_member_commit"]);
});
