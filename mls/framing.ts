// The structures of RFC 9420, section 6, to and from bytes. Nothing here holds a key.
import { type Bytes, checkBytes, concatBytes, EMPTY } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { lengthHeader, Reader, uint16, uint32, uint64, uint8, vector } from "./codec.ts";
import { type HandshakeFacts, PROPOSAL, readCommit, readProposal } from "./handshake.ts";
import type { MlsContentType, MlsSender, MlsWireFormat } from "./types.ts";

/** `ProtocolVersion.mls10`. */
export const MLS_10: number = 1;

/** The content types. Each one's code is its index plus one. */
export const CONTENT_TYPES: readonly MlsContentType[] = ["application", "proposal", "commit"];

/** The wire formats that carry content. Each one's code is its index plus one. */
export const WIRE_FORMATS: readonly MlsWireFormat[] = ["public", "private"];

const SENDER_TYPES: readonly MlsSender["type"][] = [
  "member",
  "external",
  "new_member_proposal",
  "new_member_commit",
];

/** What both kinds of message show in the clear. */
export interface Envelope {
  readonly wireFormat: MlsWireFormat;
  readonly groupId: Bytes;
  readonly epoch: bigint;
  readonly contentType: MlsContentType;
  readonly authenticatedData: Bytes;
}

/** A `FramedContent` and the wire format that it travels in. */
export interface Framed extends Envelope, HandshakeFacts {
  readonly sender: MlsSender;
  /** Application data without its length header, or an encoded `Proposal` or `Commit`. */
  readonly content: Bytes;
}

/** `FramedContentAuthData`. */
export interface Auth {
  readonly signature: Bytes;
  /** On commits only. */
  readonly confirmationTag?: Bytes;
}

/** `AuthenticatedContent`. */
export interface Signed extends Framed, Auth {}

/** A parsed `PublicMessage`. */
export interface PublicMessage extends Signed {
  readonly wireFormat: "public";
  /** Present exactly when the sender is a member. */
  readonly membershipTag?: Bytes;
}

/** A parsed `PrivateMessage`. */
export interface PrivateMessage extends Envelope {
  readonly wireFormat: "private";
  readonly encryptedSenderData: Bytes;
  readonly ciphertext: Bytes;
}

/** The `version` and `wire_format` that begin an `MLSMessage` and a `FramedContentTBS`. */
export function encodePreamble(wireFormat: MlsWireFormat): Bytes {
  return concatBytes(uint16(MLS_10), encodeWireFormat(wireFormat));
}

/** A `WireFormat`. */
export function encodeWireFormat(wireFormat: MlsWireFormat): Bytes {
  return uint16(WIRE_FORMATS.indexOf(wireFormat) + 1);
}

/** A `ContentType`. */
export function encodeContentType(contentType: MlsContentType): Bytes {
  return uint8(CONTENT_TYPES.indexOf(contentType) + 1);
}

function encodeSender(sender: MlsSender): Bytes {
  const type = uint8(SENDER_TYPES.indexOf(sender.type) + 1);
  if (sender.type === "member") return concatBytes(type, uint32(sender.leafIndex));
  return sender.type === "external" ? concatBytes(type, uint32(sender.senderIndex)) : type;
}

/** What stands before the content: a length for application data, nothing for the others. */
export function contentHeader({ contentType, content }: Framed): Bytes {
  return contentType === "application" ? lengthHeader(content.length) : EMPTY;
}

/** The pieces of a `FramedContent`, for the caller to join with whatever surrounds them. */
export function framedContentParts(framed: Framed): Bytes[] {
  return [
    vector(framed.groupId),
    uint64(framed.epoch),
    encodeSender(framed.sender),
    vector(framed.authenticatedData),
    encodeContentType(framed.contentType),
    contentHeader(framed),
    framed.content,
  ];
}

/** A `FramedContentAuthData`. */
export function encodeAuth({ signature, confirmationTag }: Auth): Bytes {
  return concatBytes(vector(signature), confirmationTag ? vector(confirmationTag) : EMPTY);
}

/** Reads application data, a proposal or a commit. */
export function readContent(
  reader: Reader,
  contentType: MlsContentType,
): HandshakeFacts & { content: Bytes } {
  if (contentType === "application") return { content: reader.vector() };
  const start = reader.offset;
  const facts = contentType === "proposal" ? readProposal(reader) : readCommit(reader);
  return { ...facts, content: reader.since(start) };
}

/** Reads a `FramedContentAuthData`. */
export function readAuth(reader: Reader, contentType: MlsContentType): Auth {
  const signature = reader.vector();
  return contentType === "commit" ? { signature, confirmationTag: reader.vector() } : { signature };
}

function readContentType(reader: Reader): MlsContentType {
  const code = reader.uint8();
  const contentType = CONTENT_TYPES[code - 1];
  if (!contentType) throw reader.malformed(`has the invalid content type ${code}`);
  return contentType;
}

function readSender(reader: Reader): MlsSender {
  const code = reader.uint8();
  const type = SENDER_TYPES[code - 1];
  if (!type) throw reader.malformed(`has the invalid sender type ${code}`);
  if (type === "member") return { type, leafIndex: reader.uint32() };
  return type === "external" ? { type, senderIndex: reader.uint32() } : { type };
}

/** Whether this kind of sender may send this content (sections 6.1, 12.1.8 and 12.4.3.2). */
function maySend({ sender, contentType, proposalType, newSignatureKey }: Framed): boolean {
  switch (sender.type) {
    case "member":
      return true;
    case "external":
      return contentType === "proposal" && proposalType !== PROPOSAL.update &&
        proposalType !== PROPOSAL.externalInit;
    case "new_member_proposal":
      return proposalType === PROPOSAL.add;
    case "new_member_commit":
      return contentType === "commit" && newSignatureKey !== undefined;
  }
}

function readPublicMessage(reader: Reader): PublicMessage {
  const groupId = reader.vector();
  const epoch = reader.uint64();
  const sender = readSender(reader);
  const authenticatedData = reader.vector();
  const contentType = readContentType(reader);
  if (contentType === "application") {
    throw reader.malformed("is a PublicMessage with application data, which must be encrypted");
  }
  const message: PublicMessage = {
    wireFormat: "public",
    groupId,
    epoch,
    sender,
    authenticatedData,
    contentType,
    ...readContent(reader, contentType),
    ...readAuth(reader, contentType),
    membershipTag: sender.type === "member" ? reader.vector() : undefined,
  };
  if (maySend(message)) return message;
  throw reader.malformed(
    `holds a ${contentType} that a sender of type ${sender.type} may not send`,
  );
}

function readPrivateMessage(reader: Reader): PrivateMessage {
  return {
    wireFormat: "private",
    groupId: reader.vector(),
    epoch: reader.uint64(),
    contentType: readContentType(reader),
    authenticatedData: reader.vector(),
    encryptedSenderData: reader.vector(),
    ciphertext: reader.vector(),
  };
}

/** Refuses a message of `size` bytes if that is more than `maxMessageSize`. */
export function checkMessageSize(size: number, maxMessageSize: number): void {
  if (size <= maxMessageSize) return;
  throw new SealkitError(
    "LIMIT_EXCEEDED",
    `the MLS message takes at least ${size} bytes, and maxMessageSize is ${maxMessageSize}`,
  );
}

/** Copies and parses a caller's `MLSMessage`. The fields of the result are views of that copy. */
export function parseMessage(
  input: unknown,
  maxMessageSize: number,
): PublicMessage | PrivateMessage {
  const bytes = checkBytes(input, "message");
  checkMessageSize(bytes.length, maxMessageSize);
  const reader = new Reader(new Uint8Array(bytes), "the MLS message");
  const version = reader.uint16();
  if (version > 0xff) throw reader.malformed("does not begin with an MLS version; is it encoded?");
  if (version !== MLS_10) throw reader.unsupported("protocol version", version);
  const code = reader.uint16();
  const other = ["Welcome", "GroupInfo", "KeyPackage"][code - 3];
  if (other) {
    throw new SealkitError("UNSUPPORTED", `the MLS message is a ${other}, for an MLS library`);
  }
  const wireFormat = WIRE_FORMATS[code - 1];
  if (!wireFormat) throw reader.unsupported("wire format", code);
  const message = wireFormat === "public" ? readPublicMessage(reader) : readPrivateMessage(reader);
  reader.finish();
  return message;
}
