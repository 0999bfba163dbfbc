// A real group made by ts-mls, for the interop tests and the benchmark. Each of those has its own
// copy of the package, and passes it in.
import { MlsEpoch } from "../../mls/mod.ts";
import { importKey } from "../../pkey/mod.ts";
import { text } from "../support/common.ts";

/** Makes a group of three in cipher suite `suite`, with key packages, a commit and a Welcome. */
export async function tsMlsGroup(mls, suite, provider = mls.defaultCryptoProvider) {
  const name = Object.keys(mls.ciphersuites).find((name) => mls.ciphersuites[name] === suite);
  const impl = await mls.getCiphersuiteImpl(mls.getCiphersuiteFromName(name), provider);
  const newClient = (identity) =>
    mls.generateKeyPackage(
      { credentialType: "basic", identity: text(identity) },
      mls.defaultCapabilities(),
      mls.defaultLifetime,
      [],
      impl,
    );

  // ts-mls wipes the encryption secret once it has built its tree, so catch it as it is derived.
  let encryptionSecret;
  const expand = async (secret, info, length) => {
    const derived = await impl.kdf.expand(secret, info, length);
    if (new TextDecoder().decode(info).includes("MLS 1.0 encryption")) {
      encryptionSecret = derived.slice();
    }
    return derived;
  };
  const [founder, ...invited] = await Promise.all(["leaf 0", "leaf 1", "leaf 2"].map(newClient));
  const { publicPackage, privatePackage } = founder;
  const state = await mls.createGroup(text("group"), publicPackage, privatePackage, [], impl);
  const { newState, welcome } = await mls.createCommit(
    { state, cipherSuite: { ...impl, kdf: { ...impl.kdf, expand } } },
    { extraProposals: invited.map(addProposal), ratchetTreeExtension: true },
  );
  const states = [newState];
  for (const { publicPackage, privatePackage } of invited) {
    states.push(
      await mls.joinGroup(welcome, publicPackage, privatePackage, mls.emptyPskIndex, impl),
    );
  }

  /** The member at `leaf`, played by sealkit. */
  async function asSealkit(leaf) {
    const { groupContext, keySchedule, ratchetTree, signaturePrivateKey: key } = states[leaf];
    const { groupId, epoch, treeHash, confirmedTranscriptHash } = groupContext;
    const leaves = ratchetTree.filter((_, node) => node % 2 === 0);
    // ts-mls holds Ed25519 keys as PKCS#8, and all others raw.
    const isPkcs8 = name.endsWith("Ed25519") && key.length > 32;
    return MlsEpoch.create({
      groupContext: { cipherSuite: suite, groupId, epoch, treeHash, confirmedTranscriptHash },
      encryptionSecret,
      senderDataSecret: keySchedule.senderDataSecret,
      membershipKey: keySchedule.membershipKey,
      members: leaves.map((node) => node?.leaf.signaturePublicKey),
    }, { signatureKey: isPkcs8 ? await importKey(key) : key });
  }

  /** The member at `leaf`, played by ts-mls, from and to encoded messages. */
  function asTsMls(leaf) {
    return {
      state: states[leaf],
      async protect(content, authenticatedData) {
        const { newState, privateMessage } = await mls.createApplicationMessage(
          this.state,
          content,
          impl,
          authenticatedData,
        );
        this.state = newState;
        const wireformat = "mls_private_message";
        return mls.encodeMlsMessage({ version: "mls10", wireformat, privateMessage });
      },
      async unprotect(bytes) {
        const [message] = mls.decodeMlsMessage(bytes, 0);
        const { emptyPskIndex, acceptAll } = mls;
        const result = await mls.processMessage(
          message,
          this.state,
          emptyPskIndex,
          acceptAll,
          impl,
        );
        this.state = result.newState;
        return {
          content: result.message,
          authenticatedData: message.privateMessage?.authenticatedData,
        };
      },
    };
  }

  return { impl, newClient, asSealkit, asTsMls };
}

export const addProposal = (client) => ({
  proposalType: "add",
  add: { keyPackage: client.publicPackage },
});
