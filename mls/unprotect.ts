// Receiving: from an encoded MLSMessage to verified content.
import { equalBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkOptions } from "../internal/options.ts";
import { proposalRef, transcriptInput } from "./authentication.ts";
import { parseMessage, type PrivateMessage, type PublicMessage } from "./framing.ts";
import { openPrivate } from "./private_message.ts";
import { openPublic } from "./public_message.ts";
import type { LiveEpoch } from "./state.ts";
import type { MlsApplicationMessage, MlsMessage, MlsUnprotectOptions } from "./types.ts";

/** Copies and parses a message for the call named `where`, and makes the checks that need no key. */
export function admit(
  { context, limits }: LiveEpoch,
  input: Uint8Array,
  options: MlsUnprotectOptions | undefined,
  where: string,
): PublicMessage | PrivateMessage {
  const { allowNonMembers = false } = checkOptions(options, ["allowNonMembers"], where);
  if (typeof allowNonMembers !== "boolean") {
    throw new SealkitError("INVALID_ARGUMENT", "allowNonMembers must be true or false");
  }
  const message = parseMessage(input, limits.maxMessageSize);
  if (!equalBytes(message.groupId, context.groupId)) {
    throw new SealkitError("NO_MATCHING_KEY", "the MLS message is for another group");
  }
  if (message.epoch !== context.epoch) {
    throw new SealkitError(
      "NO_MATCHING_KEY",
      `the MLS message is for epoch ${message.epoch}, and this is epoch ${context.epoch}`,
    );
  }
  if (message.wireFormat === "public" && message.sender.type !== "member" && !allowNonMembers) {
    throw new SealkitError(
      "UNSUPPORTED",
      "the MLS message comes from outside the group; to accept that, set allowNonMembers",
    );
  }
  return message;
}

/** Decrypts and verifies an admitted message. */
export async function unprotect(
  epoch: LiveEpoch,
  message: PublicMessage | PrivateMessage,
): Promise<MlsMessage> {
  const signed = message.wireFormat === "public"
    ? await openPublic(epoch, message)
    : await openPrivate(epoch, message);
  const { contentType, wireFormat, sender } = signed;
  const common = { wireFormat, sender, content: signed.content.slice() };
  switch (contentType) {
    case "application":
      // parseMessage has refused application data in a PublicMessage.
      return { contentType, ...common } as MlsApplicationMessage;
    case "proposal":
      return { contentType, ...common, proposalRef: proposalRef(epoch, signed) };
    case "commit":
      return {
        contentType,
        ...common,
        confirmedTranscriptHashInput: transcriptInput(signed, signed.signature),
        confirmationTag: signed.confirmationTag!.slice(),
      };
  }
}
