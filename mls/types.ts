import type { Provider } from "../internal/providers.ts";
import type { AnyKey } from "../pkey/key.ts";

/** What a message holds: application data, an encoded `Proposal` or an encoded `Commit`. */
export type MlsContentType = "application" | "proposal" | "commit";

/** A `PrivateMessage` is signed and encrypted. A `PublicMessage` is signed, and anyone can read it. */
export type MlsWireFormat = "private" | "public";

/** Who signed a message. Only a `member` is in the group; the others need `allowNonMembers`. */
export type MlsSender =
  | { readonly type: "member"; readonly leafIndex: number }
  | { readonly type: "external"; readonly senderIndex: number }
  | { readonly type: "new_member_proposal" | "new_member_commit" };

/** The fields of a `GroupContext` (RFC 9420, section 8.1). */
export interface MlsGroupContext {
  /** The cipher suite's number, from 1 to 7. */
  cipherSuite: number;
  /** The group's identifier. */
  groupId: Uint8Array;
  /** The epoch's number. */
  epoch: bigint | number;
  /** The hash of the ratchet tree. */
  treeHash: Uint8Array;
  /** The confirmed transcript hash. */
  confirmedTranscriptHash: Uint8Array;
  /** The group's extensions, in their order. Default: none. */
  extensions?: readonly { type: number; data: Uint8Array }[];
}

/** What the group's key agreement gives for one epoch. */
export interface MlsEpochParameters {
  /** The `GroupContext`, encoded or as fields. */
  groupContext: Uint8Array | MlsGroupContext;
  /** The `encryption_secret`. Wipe your copy afterwards: it opens every message of the epoch. */
  encryptionSecret: Uint8Array;
  /** The `sender_data_secret`. */
  senderDataSecret: Uint8Array;
  /** The `membership_key`. */
  membershipKey: Uint8Array;
  /**
   * The signature key of each leaf of the ratchet tree, in order, with `null` for a blank leaf.
   * Bytes are as in the leaf: a raw EdDSA key or a curve point.
   */
  members: readonly (AnyKey | Uint8Array | null | undefined)[];
}

/** Options for making or restoring an epoch. A saved state remembers the three limits. */
export interface MlsEpochOptions {
  /**
   * Your private signature key; bytes are a raw EdDSA key or an ECDSA scalar. Your leaf is the one
   * with its public key. Without it the epoch only opens messages.
   */
  signatureKey?: AnyKey | Uint8Array;
  /** How many generations a message may lag behind its sender's newest. Default 128, up to 65,536. */
  reorderWindow?: number;
  /** How many generations a message may skip. Default 1,024, up to 65,536. */
  maxSkippedGenerations?: number;
  /** The most bytes in an encoded message, sent or received. Default 16 MiB, up to 512 MiB. */
  maxMessageSize?: number;
  /** Pins the provider of the AEAD, the KDF and the signatures. */
  provider?: Provider;
}

/** Options for protecting a message. */
export interface MlsProtectOptions {
  /** What the content is. Default: `"application"`. */
  contentType?: MlsContentType;
  /** Default: `"private"`. Only proposals and commits may be `"public"`, which is not encrypted. */
  wireFormat?: MlsWireFormat;
  /** Pads what a private message encrypts to a multiple of this many bytes. Default: no padding. */
  padTo?: number;
  /**
   * Required for a commit. Its confirmation tag comes from the next epoch, which depends on the
   * commit's signature: this is given the `ConfirmedTranscriptHashInput` and returns the tag.
   */
  confirmationTag?: (
    confirmedTranscriptHashInput: Uint8Array<ArrayBuffer>,
  ) => Uint8Array | Promise<Uint8Array>;
  /** For a proposal: is given the `ProposalRef` by which a commit will name it. */
  onProposalRef?: (proposalRef: Uint8Array<ArrayBuffer>) => void;
}

/** Options for opening a message. */
export interface MlsUnprotectOptions {
  /**
   * Also accepts proposals and commits from outside the group. A new member's message is signed
   * with a key that it carries itself, so anyone can make one: check its credential. Default: false.
   */
  allowNonMembers?: boolean;
}

/** Verified application data. */
export interface MlsApplicationMessage {
  /** Tells the three kinds of message apart. */
  readonly contentType: "application";
  /** Application data is always encrypted. */
  readonly wireFormat: "private";
  /** The member who signed it. */
  readonly sender: { readonly type: "member"; readonly leafIndex: number };
  /** The application data. */
  readonly content: Uint8Array<ArrayBuffer>;
}

/** What opened proposals and commits have in common. */
export interface MlsHandshakeMessage {
  /** How it travelled. */
  readonly wireFormat: MlsWireFormat;
  /** Who signed it. */
  readonly sender: MlsSender;
  /** The encoded `Proposal` or `Commit`. */
  readonly content: Uint8Array<ArrayBuffer>;
}

/** A proposal whose sender is verified. Whether it is valid for the group is not checked. */
export interface MlsProposalMessage extends MlsHandshakeMessage {
  /** Tells the three kinds of message apart. */
  readonly contentType: "proposal";
  /** The `ProposalRef` by which a commit names it. */
  readonly proposalRef: Uint8Array<ArrayBuffer>;
}

/** A commit whose sender is verified. Whether it is valid for the group is not checked. */
export interface MlsCommitMessage extends MlsHandshakeMessage {
  /** Tells the three kinds of message apart. */
  readonly contentType: "commit";
  /** The `ConfirmedTranscriptHashInput`, from which the next epoch's transcript hash follows. */
  readonly confirmedTranscriptHashInput: Uint8Array<ArrayBuffer>;
  /** **Not checked**, since that takes the next epoch's `confirmation_key`. You must check it. */
  readonly confirmationTag: Uint8Array<ArrayBuffer>;
}

/** An opened message. Look at `contentType` before you use `content`. */
export type MlsMessage = MlsApplicationMessage | MlsProposalMessage | MlsCommitMessage;

/** An opened message and its authenticated data, which is verified but **was never encrypted**. */
export type MlsMessageWithAuthenticatedData = MlsMessage & {
  readonly authenticatedData: Uint8Array<ArrayBuffer>;
};
