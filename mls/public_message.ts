// PublicMessage and its membership tag (RFC 9420, section 6.2).
import { type Bytes, concatBytes, equalBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { toBeSigned, verifyContent } from "./authentication.ts";
import { vector } from "./codec.ts";
import {
  checkMessageSize,
  encodeAuth,
  encodePreamble,
  framedContentParts,
  type PublicMessage,
  type Signed,
} from "./framing.ts";
import type { LiveEpoch } from "./state.ts";

function membershipTag(epoch: LiveEpoch, signed: Signed): Bytes | Promise<Bytes> {
  const toBeMaced = concatBytes(toBeSigned(epoch, signed), encodeAuth(signed));
  return epoch.crypto.mac(epoch.membershipKey, toBeMaced);
}

/** Encodes a member's signed proposal or commit as an `MLSMessage`. */
export async function sealPublic(epoch: LiveEpoch, signed: Signed): Promise<Bytes> {
  const message = concatBytes(
    encodePreamble("public"),
    ...framedContentParts(signed),
    encodeAuth(signed),
    vector(await membershipTag(epoch, signed)),
  );
  checkMessageSize(message.length, epoch.limits.maxMessageSize);
  return message;
}

/** Checks the membership tag, which only members' messages have, and the signature. */
export async function openPublic(epoch: LiveEpoch, message: PublicMessage): Promise<Signed> {
  const tag = message.membershipTag;
  if (tag && !equalBytes(tag, await membershipTag(epoch, message))) {
    throw new SealkitError("AUTH_FAILED", "the membership tag of the MLS message does not match");
  }
  await verifyContent(epoch, message);
  return message;
}
