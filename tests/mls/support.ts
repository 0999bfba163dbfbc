// Groups with fixed keys and secrets, and the means to act as a dishonest member of one.
import { ed25519 } from "@noble/curves/ed25519.js";
import { ed448 } from "@noble/curves/ed448.js";
import { p256, p384, p521 } from "@noble/curves/nist.js";
import { concatBytes } from "../../internal/bytes.ts";
import { CONTENT_LABEL, toBeSigned } from "../../mls/authentication.ts";
import { vector } from "../../mls/codec.ts";
import { checkLimits } from "../../mls/limits.ts";
import { MlsEpoch } from "../../mls/mod.ts";
import { bringToLife, newState } from "../../mls/state.ts";
import { pattern, text, unhex } from "../support/common.ts";

export const SUITES = [1, 2, 3, 4, 5, 6, 7];

/** Each suite's curve, length of a private key, and length of a hash. */
const SHAPES = [
  [ed25519, 32, 32],
  [p256, 32, 32],
  [ed25519, 32, 32],
  [ed448, 57, 64],
  [p521, 66, 64],
  [ed448, 57, 64],
  [p384, 48, 48],
];

export const hashLength = (suite) => SHAPES[suite - 1][2];

/** The private key at a leaf. Its first byte is zero, which keeps a P-521 scalar in range. */
export const privateKey = (suite, leaf) => pattern(SHAPES[suite - 1][1], leaf + 1).fill(0, 0, 1);

const publicKeys = new Map();

export function publicKey(suite, leaf) {
  const id = `${suite} ${leaf}`;
  if (!publicKeys.has(id)) {
    publicKeys.set(id, SHAPES[suite - 1][0].getPublicKey(privateKey(suite, leaf), false));
  }
  return publicKeys.get(id).slice();
}

/** A group of members at leaves 0, 1 and 3. */
export function parameters(suite = 1, contextChanges = {}) {
  const length = hashLength(suite);
  return {
    groupContext: {
      cipherSuite: suite,
      groupId: text("group"),
      epoch: 7n,
      treeHash: pattern(length, 10),
      confirmedTranscriptHash: pattern(length, 20),
      ...contextChanges,
    },
    encryptionSecret: pattern(length, 30),
    senderDataSecret: pattern(length, 40),
    membershipKey: pattern(length, 50),
    members: [publicKey(suite, 0), publicKey(suite, 1), null, publicKey(suite, 3)],
  };
}

export function member(leaf, { suite = 1, context, ...options } = {}) {
  const signatureKey = privateKey(suite, leaf);
  return MlsEpoch.create(parameters(suite, context), { signatureKey, ...options });
}

/** The members at leaves 1 and 0. */
export const pair = (options) => Promise.all([member(1, options), member(0, options)]);

/** `count` messages from `sender`, each of which holds its own number. */
export async function numbered(sender, count) {
  const messages = [];
  for (let i = 0; i < count; i++) messages.push(await sender.protect(text(`${i}`)));
  return messages;
}

/** A proposal to remove leaf 3, and a commit of that proposal without a path. */
export const REMOVE = unhex("0003 00000003");
export const COMMIT = unhex("07 01 000300000003 00");

/** Content and options for each combination of content type and wire format. */
export function kinds(suite = 1) {
  const confirmationTag = () => pattern(hashLength(suite), 60);
  return [
    [text("hello"), { contentType: "application", wireFormat: "private" }],
    [REMOVE, { contentType: "proposal", wireFormat: "private" }],
    [REMOVE, { contentType: "proposal", wireFormat: "public" }],
    [COMMIT, { contentType: "commit", wireFormat: "private", confirmationTag }],
    [COMMIT, { contentType: "commit", wireFormat: "public", confirmationTag }],
  ];
}

/** The inner workings of the member at `leaf`, to make messages that the API would not. */
export async function insider(leaf, context) {
  const state = newState(parameters(1, context), checkLimits({}));
  const epoch = await bringToLife(state, { signatureKey: privateKey(1, leaf) });
  const frame = (changes) => ({
    wireFormat: "private",
    groupId: epoch.context.groupId,
    epoch: epoch.context.epoch,
    sender: { type: "member", leafIndex: leaf },
    authenticatedData: new Uint8Array(),
    contentType: "application",
    content: text("hello"),
    ...changes,
  });
  const signed = async (changes) => {
    const framed = frame(changes);
    const content = toBeSigned(epoch, framed);
    const signature = await epoch.crypto.signWithLabel(epoch.signer.key, CONTENT_LABEL, content);
    return { ...framed, signature };
  };
  return { epoch, signed };
}

/** A `LeafNode` with a basic credential. `source` is its source and what follows from that. */
export function leafNode(signatureKey, source, credential = "0001 01aa") {
  return concatBytes(
    unhex("02 eeee"),
    vector(signatureKey),
    unhex(`${credential} 020001 020001 00 00 020001 ${source} 04 0a0a 01ff 02 5151`),
  );
}

export const addProposal = (signatureKey, credential) =>
  concatBytes(
    unhex("0001 0001 0001 02 1111"),
    leafNode(signatureKey, `01 ${"00".repeat(16)}`, credential),
    unhex("00 02 5252"),
  );

export const commitWithPath = (signatureKey) =>
  concatBytes(
    unhex("05 01 0006 01cc 01"),
    leafNode(signatureKey, "03 01dd"),
    unhex("07 01ee 04 01aa 01bb"),
  );

export function flipped(bytes, index, mask = 1) {
  const copy = bytes.slice();
  copy[index] ^= mask;
  return copy;
}

/** Where `part` first occurs in `bytes`, or -1. */
export const find = (bytes, part) =>
  bytes.findIndex((_, start) => part.every((byte, i) => bytes[start + i] === byte));
