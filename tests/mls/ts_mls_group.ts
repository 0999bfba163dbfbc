// A real group, for the interop tests and the benchmark. Each of those has its own copy of ts-mls,
// and passes in the `resolve` that finds it.
import { importExample } from "../examples/support.ts";
import { text } from "../support/common.ts";

/** ts-mls, the example's `Member` on that same copy, and a maker of groups. */
export async function loadTsMls(resolve) {
  const mls = await import(resolve("ts-mls"));
  const { Member } = await importExample("ts_mls.ts", resolve);
  return { Member, tsMlsGroup: (suite, options) => tsMlsGroup(mls, Member, suite, options) };
}

/** A group in cipher suite `suite`. The example founds it, and invites leaves 1 and 2. */
async function tsMlsGroup(mls, Member, suite, { provider, extensions = [] } = {}) {
  const name = Object.keys(mls.ciphersuites).find((name) => mls.ciphersuites[name] === suite);
  const impl = await mls.getCiphersuiteImpl(mls.getCiphersuiteFromName(name), provider);
  const capabilities = mls.defaultCapabilities();
  capabilities.extensions.push(
    ...extensions.map((it) => it.extensionType).filter(Number.isInteger),
  );
  const newClient = (identity) =>
    mls.generateKeyPackage(
      { credentialType: "basic", identity: text(identity) },
      capabilities,
      mls.defaultLifetime,
      [],
      impl,
    );

  const clients = await Promise.all(["leaf 0", "leaf 1", "leaf 2"].map(newClient));
  const founder = await Member.found(impl, clients[0], text("group"), extensions);
  let welcome;
  await founder.commit(clients.slice(1).map(addProposal), (_, made) => welcome = made);

  /** The member at leaf 1 or 2, played by the example. */
  const asSealkit = (leaf) => Member.join(impl, structuredClone(clients[leaf]), welcome);

  /** The member at leaf 1 or 2, played by ts-mls alone, from and to encoded messages. */
  async function asTsMls(leaf) {
    const { publicPackage: own, privatePackage } = structuredClone(clients[leaf]);
    return {
      state: await mls.joinGroup(welcome, own, privatePackage, mls.emptyPskIndex, impl),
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

  return { impl, clients, welcome, founder, newClient, asSealkit, asTsMls };
}

export const addProposal = (client) => ({
  proposalType: "add",
  add: { keyPackage: client.publicPackage },
});
