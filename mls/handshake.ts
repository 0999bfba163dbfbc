// The syntax of proposals and commits (RFC 9420, sections 7.2, 7.6, 10 and 12). They carry no
// length of their own, so only parsing one shows where it ends. What they mean is not judged here.
import type { Bytes } from "../internal/bytes.ts";
import type { Reader } from "./codec.ts";

/** Proposal types (section 17.4). */
export const PROPOSAL = {
  add: 1,
  update: 2,
  remove: 3,
  psk: 4,
  reinit: 5,
  externalInit: 6,
  groupContextExtensions: 7,
} as const;

/** What the framing layer needs to know of a proposal or commit. */
export interface HandshakeFacts {
  /** A proposal's type. */
  readonly proposalType?: number;
  /** The signature key in an Add proposal, or in a commit's path. */
  readonly newSignatureKey?: Bytes;
}

/** Passes over a `Credential`. */
export function skipCredential(reader: Reader): void {
  const type = reader.uint16();
  if (type === 1) reader.skipVector(); // basic
  else if (type === 2) reader.list(() => reader.skipVector()); // x509
  else throw reader.unsupported("credential type", type);
}

function skipExtensions(reader: Reader): void {
  reader.list(() => {
    reader.skip(2);
    reader.skipVector();
  });
}

/** Reads a `LeafNode` and returns its signature key. */
function readLeafNode(reader: Reader): Bytes {
  reader.skipVector(); // encryption_key
  const signatureKey = reader.vector();
  skipCredential(reader);
  for (let i = 0; i < 5; i++) reader.list(() => reader.skip(2)); // capabilities
  const source = reader.uint8();
  if (source === 1) reader.skip(16); // key_package: lifetime
  else if (source === 3) reader.skipVector(); // commit: parent_hash
  else if (source !== 2) throw reader.malformed(`has the invalid leaf node source ${source}`);
  skipExtensions(reader);
  reader.skipVector(); // signature
  return signatureKey;
}

/** Reads a `KeyPackage` and returns its signature key. */
function readKeyPackage(reader: Reader): Bytes {
  const version = reader.uint16();
  if (version !== 1) throw reader.unsupported("key package version", version);
  reader.skip(2); // cipher_suite
  reader.skipVector(); // init_key
  const signatureKey = readLeafNode(reader);
  skipExtensions(reader);
  reader.skipVector(); // signature
  return signatureKey;
}

function skipPreSharedKeyId(reader: Reader): void {
  const type = reader.uint8();
  if (type === 1) {
    reader.skipVector(); // external: psk_id
  } else if (type === 2) {
    const usage = reader.uint8();
    if (usage < 1 || usage > 3) throw reader.malformed(`has the invalid PSK usage ${usage}`);
    reader.skipVector(); // resumption: psk_group_id
    reader.skip(8); // psk_epoch
  } else {
    throw reader.unsupported("PSK type", type);
  }
  reader.skipVector(); // psk_nonce
}

/** Reads a `Proposal`. */
export function readProposal(reader: Reader): HandshakeFacts {
  const proposalType = reader.uint16();
  switch (proposalType) {
    case PROPOSAL.add:
      return { proposalType, newSignatureKey: readKeyPackage(reader) };
    case PROPOSAL.update:
      readLeafNode(reader);
      break;
    case PROPOSAL.remove:
      reader.skip(4);
      break;
    case PROPOSAL.psk:
      skipPreSharedKeyId(reader);
      break;
    case PROPOSAL.reinit:
      reader.skipVector(); // group_id
      reader.skip(4); // version, cipher_suite
      skipExtensions(reader);
      break;
    case PROPOSAL.externalInit:
      reader.skipVector();
      break;
    case PROPOSAL.groupContextExtensions:
      skipExtensions(reader);
      break;
    default:
      throw reader.unsupported("proposal type", proposalType);
  }
  return { proposalType };
}

/** Reads a `Commit`. */
export function readCommit(reader: Reader): HandshakeFacts {
  reader.list(() => {
    const type = reader.uint8();
    if (type === 1) readProposal(reader);
    else if (type === 2) reader.skipVector(); // a reference
    else throw reader.malformed(`has the invalid ProposalOrRef type ${type}`);
  });
  if (!reader.present()) return {};
  const newSignatureKey = readLeafNode(reader);
  reader.list(() => {
    reader.skipVector(); // encryption_key
    reader.list(() => {
      reader.skipVector(); // kem_output
      reader.skipVector(); // ciphertext
    });
  });
  return { newSignatureKey };
}
