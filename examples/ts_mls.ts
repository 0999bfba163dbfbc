// A member of an MLS group: ts-mls 1.6 agrees on each epoch's keys, and sealkit protects the
// messages. Copy this module into your project. docs/mls.md shows its use, and what it erases.
import { MlsEpoch, readUnverifiedMlsHeader } from "sealkit/mls";
import { importKey } from "sealkit/pkey";
import * as mls from "ts-mls";
import { encodeGroupContext } from "ts-mls/groupContext.js";
import { encodeProposal } from "ts-mls/proposal.js";

/** What `generateKeyPackage` of ts-mls gives. It serves for one group. */
type Keys = { publicPackage: mls.KeyPackage; privatePackage: mls.PrivateKeyPackage };

/** What a call of ts-mls leaves: the next state, the secrets that it used up, and any new epoch. */
type Step = { newState: mls.ClientState; consumed?: Uint8Array[]; epoch?: MlsEpoch };

/** Runs a call of ts-mls. If that starts an epoch, sealkit gets the keys of its messages. */
async function handOver<T extends Step>(
  suite: mls.CiphersuiteImpl,
  call: (suite: mls.CiphersuiteImpl) => Promise<T>,
): Promise<T & Step> {
  const spent: Uint8Array[] = [];
  let encryptionSecret: Uint8Array | undefined;
  // ts-mls shows none of these secrets, so they are met in its KDF, by their labels in RFC 9420.
  async function expand(secret: Uint8Array, info: Uint8Array, length: number) {
    const label = new TextDecoder().decode(info.subarray(3, 3 + info[2])).replace("MLS 1.0 ", "");
    // Its tree would open every message, also four epochs later. It gets noise in their keys' place.
    if (label === "application") return suite.rng.randomBytes(length);
    const derived = await suite.kdf.expand(secret, info, length);
    if (label === "encryption") spent.push(encryptionSecret = derived.slice());
    if (["epoch", "encryption", "tree"].includes(label)) spent.push(derived);
    return derived;
  }
  try {
    const step = await call({ ...suite, kdf: { ...suite.kdf, expand } });
    return { ...step, epoch: encryptionSecret && await epochOf(step.newState, encryptionSecret) };
  } finally {
    for (const secret of spent) secret.fill(0);
  }
}

async function epochOf(state: mls.ClientState, encryptionSecret: Uint8Array): Promise<MlsEpoch> {
  const { groupContext, keySchedule, ratchetTree, signaturePrivateKey: key } = state;
  const leaves = ratchetTree.filter((_, node) => node % 2 === 0) as (mls.NodeLeaf | undefined)[];
  // ts-mls may hold an Ed25519 key as PKCS#8. All others are raw.
  const isPkcs8 = groupContext.cipherSuite.endsWith("Ed25519") && key.length > 32;
  return await MlsEpoch.create({
    // Encoded, it has the group's extensions, which every signature covers.
    groupContext: encodeGroupContext(groupContext),
    encryptionSecret,
    senderDataSecret: keySchedule.senderDataSecret,
    membershipKey: keySchedule.membershipKey,
    members: leaves.map((node) => node?.leaf.signaturePublicKey),
  }, { signatureKey: isPkcs8 ? await importKey(key) : key });
}

/** Await each call before you make the next. */
export class Member {
  /** The group as ts-mls knows it. Never send an application message from it. */
  state!: mls.ClientState;
  /** Sends application messages. */
  epoch!: MlsEpoch;
  /** Opens messages that arrive after a commit has ended their epoch. */
  previous?: MlsEpoch;
  readonly #suite: mls.CiphersuiteImpl;

  private constructor(suite: mls.CiphersuiteImpl, first: Step) {
    this.#suite = suite;
    this.#take(first);
  }

  /** Founds a group of one. */
  static async found(
    suite: mls.CiphersuiteImpl,
    { publicPackage, privatePackage }: Keys,
    groupId: Uint8Array,
    extensions: mls.Extension[] = [],
  ): Promise<Member> {
    const first = await handOver(suite, async (suite) => ({
      newState: await mls.createGroup(groupId, publicPackage, privatePackage, extensions, suite),
    }));
    return new Member(suite, first);
  }

  /** Joins the group that sent `welcome`. */
  static async join(
    suite: mls.CiphersuiteImpl,
    { publicPackage: own, privatePackage }: Keys,
    welcome: mls.Welcome,
  ): Promise<Member> {
    const first = await handOver(suite, async (suite) => ({
      newState: await mls.joinGroup(welcome, own, privatePackage, mls.emptyPskIndex, suite),
      // With this key, a recorded Welcome would give the whole epoch again.
      consumed: [privatePackage.initPrivateKey],
    }));
    return new Member(suite, first);
  }

  /** Makes a proposal, to be sent to the others. */
  async propose(proposal: mls.Proposal): Promise<Uint8Array> {
    const message = await this.epoch.protect(encodeProposal(proposal), { contentType: "proposal" });
    // ts-mls must see one's own proposals too, or it cannot follow the commit that names them.
    this.#take(await this.#process(message));
    return message;
  }

  /**
   * Commits the proposals seen so far, and `extraProposals`. The next epoch starts once `deliver`
   * resolves; let it reject if the server took another member's commit first.
   */
  async commit(
    extraProposals: mls.Proposal[],
    deliver: (commit: Uint8Array, welcome?: mls.Welcome) => unknown,
  ): Promise<void> {
    // As a public message it uses no ratchet key, so one that is turned down can be made again.
    const options = { extraProposals, ratchetTreeExtension: true, wireAsPublicMessage: true };
    const step = await handOver(
      this.#suite,
      (cipherSuite) => mls.createCommit({ state: this.state, cipherSuite }, options),
    );
    try {
      await deliver(mls.encodeMlsMessage(step.commit), step.welcome);
    } catch (error) {
      step.epoch?.dispose();
      throw error;
    }
    this.#take(step);
  }

  /** Opens another member's message, and applies it if it is a proposal or a commit. */
  async receive(message: Uint8Array) {
    const header = await readUnverifiedMlsHeader(message);
    if (header.contentType === "application") {
      const epoch = header.epoch === this.previous?.epoch ? this.previous : this.epoch;
      return await epoch.unprotectWithAuthenticatedData(message);
    }
    // Both libraries have the key of a private proposal or commit, so both use it up. ts-mls goes
    // first: its refusal changes nothing, and a commit that overtook its proposal can come again.
    const step = await this.#process(message);
    const opened = await this.epoch.unprotectWithAuthenticatedData(message);
    this.#take(step);
    return opened;
  }

  #process(bytes: Uint8Array) {
    const [message] = mls.decodeMlsMessage(bytes, 0) as [mls.MlsPrivateMessage, number];
    return handOver(
      this.#suite,
      (suite) => mls.processMessage(message, this.state, mls.emptyPskIndex, mls.acceptAll, suite),
    );
  }

  #take({ newState, consumed = [], epoch }: Step): void {
    for (const secret of consumed) secret.fill(0);
    this.state = newState;
    if (!epoch) return;
    this.previous?.dispose();
    [this.previous, this.epoch] = [this.epoch, epoch];
    // No proposal or commit counts after its epoch, so the rest of the older trees can go too.
    for (const { secretTree } of newState.historicalReceiverData.values()) {
      for (const { handshake } of secretTree.splice(0)) {
        for (const secret of [handshake.secret, ...Object.values(handshake.unusedGenerations)]) {
          secret.fill(0);
        }
      }
    }
  }
}
