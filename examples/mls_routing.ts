// Two members of an MLS group, and a delivery server that routes their messages by a label which it
// can read but not change. Run it with `deno run examples/mls_routing.ts` or with `bun run`.
import { MlsEpoch, readUnverifiedMlsHeader, SealkitError } from "sealkit/mls";
import { generateKey } from "sealkit/pkey";

const encode = (text: string) => new TextEncoder().encode(text);
const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

// Key agreement is an MLS library's job. Random bytes stand in for what it would give each member.
const random = () => crypto.getRandomValues(new Uint8Array(32));
const keys = [await generateKey("Ed25519"), await generateKey("Ed25519")];
const parameters = {
  groupContext: {
    cipherSuite: 1,
    groupId: encode("operations"),
    epoch: 1,
    treeHash: random(),
    confirmedTranscriptHash: random(),
  },
  encryptionSecret: random(),
  senderDataSecret: random(),
  membershipKey: random(),
  members: keys.map((key) => key.publicKey),
};
const monitor = await MlsEpoch.create(parameters, { signatureKey: keys[0] });
const onCall = await MlsEpoch.create(parameters, { signatureKey: keys[1] });
parameters.encryptionSecret.fill(0);

// The server has no keys. What it reads is unverified, which is enough to choose a queue.
const queues = { pager: [] as Uint8Array[], digest: [] as Uint8Array[] };

async function route(message: Uint8Array): Promise<void> {
  const { groupId, epoch, authenticatedData } = await readUnverifiedMlsHeader(message);
  const queue = decode(authenticatedData) === "urgent" ? "pager" : "digest";
  queues[queue].push(message);
  console.log(`server: group ${decode(groupId)}, epoch ${epoch}, to the ${queue}`);
}

async function receive(message: Uint8Array): Promise<void> {
  try {
    const opened = await onCall.unprotectWithAuthenticatedData(message);
    if (opened.contentType !== "application") return;
    const label = decode(opened.authenticatedData);
    console.log(
      `member: [${label}] from leaf ${opened.sender.leafIndex}: ${decode(opened.content)}`,
    );
  } catch (error) {
    if (!(error instanceof SealkitError)) throw error;
    console.log(`member: refused with ${error.code}`);
  }
}

// The label is NOT encrypted. The text is.
await route(await monitor.protectWithAuthenticatedData(encode("backup done"), encode("normal")));
await route(await monitor.protectWithAuthenticatedData(encode("disk is full"), encode("urgent")));

// A server that rewrites a label is found out, and the true message still opens afterwards.
const relabelled = queues.pager[0].slice();
relabelled.set(encode("normal"), String.fromCharCode(...relabelled).indexOf("urgent"));
await receive(relabelled);

// The urgent message overtakes the one before it, and opens only once.
for (const message of [...queues.pager, ...queues.digest, ...queues.pager]) await receive(message);
