// Signatures over framed content, and the values that MLS derives from it (RFC 9420, section 6.1).
import { type Bytes, concatBytes, EMPTY } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import type { PublicKey } from "../pkey/key.ts";
import { vector } from "./codec.ts";
import {
  encodeAuth,
  encodePreamble,
  encodeWireFormat,
  type Framed,
  framedContentParts,
  type Signed,
} from "./framing.ts";
import { externalSenderKeys } from "./group_context.ts";
import { decodePublicKey } from "./signature_keys.ts";
import type { LiveEpoch } from "./state.ts";

/** The label of a content signature. */
export const CONTENT_LABEL: string = "FramedContentTBS";

/** `FramedContentTBS`. It has the group context unless the sender cannot know that. */
export function toBeSigned(epoch: LiveEpoch, framed: Framed): Bytes {
  const { type } = framed.sender;
  return concatBytes(
    encodePreamble(framed.wireFormat),
    ...framedContentParts(framed),
    type === "member" || type === "new_member_commit" ? epoch.context.encoded : EMPTY,
  );
}

/** `ConfirmedTranscriptHashInput` (section 8.2). */
export function transcriptInput(framed: Framed, signature: Bytes): Bytes {
  return concatBytes(
    encodeWireFormat(framed.wireFormat),
    ...framedContentParts(framed),
    vector(signature),
  );
}

/** The `ProposalRef` of a signed proposal (section 5.2). */
export function proposalRef(epoch: LiveEpoch, signed: Signed): Bytes {
  const authenticatedContent = concatBytes(
    encodeWireFormat(signed.wireFormat),
    ...framedContentParts(signed),
    encodeAuth(signed),
  );
  return epoch.crypto.refHash("MLS 1.0 Proposal Reference", authenticatedContent);
}

/** The signature key at a leaf. A blank leaf, or one outside the tree, cannot send. */
export function memberKey(epoch: LiveEpoch, leafIndex: number): PublicKey {
  let key = epoch.publicKeys.get(leafIndex);
  if (key) return key;
  const encoded = epoch.members[leafIndex];
  if (!encoded) {
    throw new SealkitError(
      "AUTH_FAILED",
      `the MLS message claims to come from leaf ${leafIndex}, where there is no member`,
    );
  }
  key = decodePublicKey(epoch.crypto.suite, encoded, `members[${leafIndex}]`);
  epoch.publicKeys.set(leafIndex, key);
  return key;
}

function senderKey(epoch: LiveEpoch, { sender, newSignatureKey }: Framed): PublicKey {
  if (sender.type === "member") return memberKey(epoch, sender.leafIndex);
  const encoded = sender.type === "external"
    ? externalSenderKeys(epoch.context)[sender.senderIndex]
    : newSignatureKey;
  if (!encoded) {
    throw new SealkitError(
      "AUTH_FAILED",
      "the MLS message claims to come from an external sender that the group does not list",
    );
  }
  try {
    return decodePublicKey(epoch.crypto.suite, encoded, "the sender's signature key");
  } catch (cause) {
    // Not INVALID_KEY, which would point the caller to a key of their own.
    throw new SealkitError("AUTH_FAILED", "the MLS message's sender has no valid key", { cause });
  }
}

/** Throws unless the sender signed this content, in this epoch and wire format. */
export async function verifyContent(epoch: LiveEpoch, signed: Signed): Promise<void> {
  const { crypto } = epoch;
  const key = senderKey(epoch, signed);
  const content = toBeSigned(epoch, signed);
  if (!await crypto.verifyWithLabel(key, CONTENT_LABEL, content, signed.signature)) {
    throw new SealkitError("AUTH_FAILED", "the signature of the MLS message does not match");
  }
  if (signed.confirmationTag && signed.confirmationTag.length !== crypto.suite.hashLength) {
    throw new SealkitError("MALFORMED", "the commit's confirmation tag has the wrong length");
  }
}
