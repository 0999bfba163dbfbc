// examples/ts_mls.ts as founder and as joiner, beside a member that is ts-mls alone.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as mls from "ts-mls";
import { MlsEpoch } from "../../mls/mod.ts";
import { readText, withModule } from "../examples/support.ts";
import { addProposal, loadTsMls } from "../mls/ts_mls_group.ts";
import { assertBytes, assertFails, pattern, text } from "../support/common.ts";

const resolve = (name) => import.meta.resolve(name);
const { Member, tsMlsGroup } = await loadTsMls(resolve);
const extensions = [{ extensionType: 0xff00, extensionData: text("topic") }];
const remove = (removed) => ({ proposalType: "remove", remove: { removed } });

async function setUp(suite = 1) {
  const group = await tsMlsGroup(suite, { extensions });
  const [joiner, plain] = [await group.asSealkit(2), await group.asTsMls(1)];
  /** `plain` commits in a private message, which the others have yet to receive. */
  async function plainCommit(extraProposals = []) {
    const context = { state: plain.state, cipherSuite: group.impl };
    const { commit, newState } = await mls.createCommit(context, { extraProposals });
    plain.state = newState;
    return mls.encodeMlsMessage(commit);
  }
  return { ...group, joiner, plain, plainCommit };
}

const send = (from, content) => (from.epoch ?? from).protect(content);
const receive = (to, message) => to.receive ? to.receive(message) : to.unprotect(message);
const deliverTo = (...members) => (message) =>
  Promise.all(members.map((to) => receive(to, message)));

async function assertAllTalk(...members) {
  for (const from of members) {
    const others = members.filter((it) => it !== from);
    for (const { content } of await deliverTo(...others)(await send(from, pattern(40)))) {
      assertBytes(content, pattern(40));
    }
  }
}

/** Has ts-mls alone try `message`, with all that it would store of `state`. */
function openFromStored(state, message, impl) {
  const [stored] = mls.decodeGroupState(mls.encodeGroupState(state), 0);
  const [decoded] = mls.decodeMlsMessage(message, 0);
  const { emptyPskIndex, acceptAll } = mls;
  return mls.processMessage(decoded, { ...state, ...stored }, emptyPskIndex, acceptAll, impl);
}

for (const suite of [1, 7]) {
  test(`suite ${suite}: founder, joiner and ts-mls follow each other's commits`, async () => {
    const { founder, joiner, plain, plainCommit, newClient, impl } = await setUp(suite);
    assert.deepEqual(joiner.state.groupContext.extensions, extensions);
    await assertAllTalk(founder, joiner, plain);
    await joiner.commit([], deliverTo(founder, plain));
    await assertAllTalk(founder, joiner, plain);
    await deliverTo(founder, joiner)(await plainCommit());
    await assertAllTalk(founder, joiner, plain);

    // The tree grows to twice its width, and then gets a blank leaf.
    const clients = [await newClient("leaf 3"), await newClient("leaf 4")];
    let last;
    await founder.commit(clients.map(addProposal), async (commit, welcome) => {
      await deliverTo(joiner, plain)(commit);
      last = await Member.join(impl, clients[1], welcome);
    });
    await last.commit([remove(3)], deliverTo(founder, joiner, plain));
    await assertAllTalk(founder, joiner, plain, last);
  });
}

test("ts-mls's state opens no application message, in its epoch or in the four after", async () => {
  const { founder, joiner, plain, impl, asTsMls } = await setUp();
  const bystander = await asTsMls(2);
  const message = await plain.protect(text("forgotten"));
  await deliverTo(founder, joiner)(message);
  for (let commits = 0; commits <= 4; commits++) {
    // The same try on a state that was not paired shows that it can succeed.
    assertBytes((await openFromStored(bystander.state, message, impl)).message, text("forgotten"));
    for (const member of [founder, joiner]) {
      await assert.rejects(openFromStored(member.state, message, impl));
      await assertFails(member.receive(message), "NO_MATCHING_KEY");
    }
    await founder.commit([], deliverTo(joiner, plain, bystander));
  }
});

test("a private proposal or commit is forgotten by both libraries, as is the Welcome", async () => {
  const { founder, joiner, plain, plainCommit, impl, clients, welcome } = await setUp();
  const proposal = await joiner.propose(addProposal(await (await setUp()).newClient("leaf 3")));
  await deliverTo(founder, plain)(proposal);
  for (const { state, epoch } of [founder, joiner]) {
    await assert.rejects(openFromStored(state, proposal, impl), /in the past/);
    await assertFails(epoch.unprotect(proposal), "NO_MATCHING_KEY");
  }
  const roots = founder.state.secretTree.map(({ handshake }) => handshake.secret);
  const commit = await plainCommit();
  await founder.receive(commit);
  assert.ok(roots.every((secret) => secret.every((byte) => byte === 0)));
  const kept = await MlsEpoch.restore(await founder.previous.save());
  await assertFails(kept.unprotect(commit), "NO_MATCHING_KEY");

  await Member.join(impl, clients[2], welcome);
  await assert.rejects(Member.join(impl, clients[2], welcome));
});

test("a commit may name one's own proposal, and may overtake another's", async () => {
  const { founder, joiner, plain, plainCommit, newClient } = await setUp();
  const proposal = await joiner.propose(addProposal(await newClient("leaf 3")));
  await plain.unprotect(proposal);
  const commit = await plainCommit();
  await joiner.receive(commit);
  await assert.rejects(founder.receive(commit));
  for (const message of [proposal, commit]) await founder.receive(message);
  await assertAllTalk(founder, joiner, plain);
});

test("a commit that is turned down changes nothing, and a late message opens", async () => {
  const { founder, joiner, plain, plainCommit } = await setUp();
  const late = [await plain.protect(text("late")), await plain.protect(text("too late"))];
  await assert.rejects(founder.commit([], () => Promise.reject(new Error("second"))), /second/);
  await deliverTo(founder, joiner)(await plainCommit());
  assertBytes((await founder.receive(late[0])).content, text("late"));
  await founder.commit([], deliverTo(joiner, plain));
  await assertFails(founder.receive(late[1]), "NO_MATCHING_KEY");
  await assertAllTalk(founder, joiner, plain);
});

test("a removed member learns of it, and opens nothing more", async () => {
  const { founder, joiner, plain } = await setUp();
  await founder.commit([remove(2)], deliverTo(joiner, plain));
  assert.equal(joiner.state.groupActiveState.kind, "removedFromGroup");
  await assertFails(joiner.receive(await send(founder, text("hush"))), "NO_MATCHING_KEY");
  await assertAllTalk(founder, plain);
});

test("a change of the group's extensions reaches sealkit", async () => {
  const { founder, joiner, plain } = await setUp();
  const changed = [{ extensionType: 0xff00, extensionData: text("another topic") }];
  const proposal = {
    proposalType: "group_context_extensions",
    groupContextExtensions: { extensions: changed },
  };
  await founder.commit([proposal], deliverTo(joiner, plain));
  assert.deepEqual(joiner.state.groupContext.extensions, changed);
  await assertAllTalk(founder, joiner, plain);
});

test("the example's use in docs/mls.md runs", () =>
  withModule(readText("examples/ts_mls.ts"), (example) => {
    const [, code] = /## Beside ts-mls[^]*?```ts ignore\n([^]*?)```/.exec(readText("docs/mls.md"));
    const locate = (name) => name === "./ts_mls.ts" ? example : resolve(name);
    return withModule(code, (path) => import(path), locate);
  }, resolve));
