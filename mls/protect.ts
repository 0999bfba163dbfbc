// Sending: from a caller's content to an encoded MLSMessage.
import { type Bytes, checkBytes, copyBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkInteger, checkOptions } from "../internal/options.ts";
import { CONTENT_LABEL, proposalRef, toBeSigned, transcriptInput } from "./authentication.ts";
import { Reader } from "./codec.ts";
import {
  checkMessageSize,
  CONTENT_TYPES,
  type Framed,
  readContent,
  type Signed,
  WIRE_FORMATS,
} from "./framing.ts";
import { sealPrivate } from "./private_message.ts";
import { sealPublic } from "./public_message.ts";
import type { LiveEpoch } from "./state.ts";
import type { MlsProtectOptions } from "./types.ts";

/** Runs a task when no other is using the epoch's secrets. */
export type InTurn = <T>(task: () => Promise<T>) => Promise<T>;

type Settings = MlsProtectOptions & Required<Pick<MlsProtectOptions, "contentType" | "wireFormat">>;

function ensure(condition: boolean, message: string): void {
  if (!condition) throw new SealkitError("INVALID_ARGUMENT", message);
}

/** Checks the options of the call named `where`, and fills in the defaults. */
export function checkProtectOptions(
  options: MlsProtectOptions | undefined,
  where: string,
): Settings {
  const {
    contentType = "application",
    wireFormat = "private",
    padTo,
    confirmationTag,
    onProposalRef,
  } = checkOptions(
    options,
    ["contentType", "wireFormat", "padTo", "confirmationTag", "onProposalRef"],
    where,
  );
  ensure(
    CONTENT_TYPES.includes(contentType),
    'contentType must be "application", "proposal" or "commit"',
  );
  ensure(WIRE_FORMATS.includes(wireFormat), 'wireFormat must be "private" or "public"');
  if (wireFormat === "public") {
    ensure(contentType !== "application", "application data must be sent as a private message");
    ensure(padTo === undefined, "a public message cannot be padded");
  }
  if (padTo !== undefined) checkInteger(padTo, "padTo", 1);
  if (contentType === "commit") {
    ensure(typeof confirmationTag === "function", "a commit needs a confirmationTag function");
  } else {
    ensure(confirmationTag === undefined, 'confirmationTag needs contentType: "commit"');
  }
  if (onProposalRef !== undefined) {
    ensure(typeof onProposalRef === "function", "onProposalRef must be a function");
    ensure(contentType === "proposal", 'onProposalRef needs contentType: "proposal"');
  }
  return { contentType, wireFormat, padTo, confirmationTag, onProposalRef };
}

/** Signs and encodes content. The caller's bytes are copied before the first `await`. */
export async function protect(
  epoch: LiveEpoch,
  inTurn: InTurn,
  content: Uint8Array,
  authenticatedData: Uint8Array,
  { contentType, wireFormat, padTo = 1, confirmationTag, onProposalRef }: Settings,
): Promise<Bytes> {
  const { signer, context, crypto } = epoch;
  if (!signer) {
    throw new SealkitError(
      "INVALID_KEY",
      "this epoch only opens messages: give signatureKey to MlsEpoch.create or restore",
    );
  }
  const size = checkBytes(content, "content").length +
    checkBytes(authenticatedData, "authenticatedData").length;
  checkMessageSize(size, epoch.limits.maxMessageSize);
  const framed: Framed = {
    wireFormat,
    groupId: context.groupId,
    epoch: context.epoch,
    sender: { type: "member", leafIndex: signer.leafIndex },
    authenticatedData: new Uint8Array(authenticatedData),
    contentType,
    content: new Uint8Array(content),
  };
  if (contentType !== "application") {
    const reader = new Reader(framed.content, `the ${contentType}`);
    readContent(reader, contentType);
    reader.finish();
  }
  const sign = (): Promise<Bytes> =>
    crypto.signWithLabel(signer.key, CONTENT_LABEL, toBeSigned(epoch, framed));
  const seal = (signed: Signed): Promise<Bytes> =>
    wireFormat === "public"
      ? sealPublic(epoch, signed)
      : sealPrivate(epoch, signed, signer.leafIndex, padTo);

  if (!confirmationTag) {
    // Signing is part of the turn, so that generations follow the order of the calls.
    return await inTurn(async () => {
      const signed = { ...framed, signature: await sign() };
      onProposalRef?.(proposalRef(epoch, signed));
      return await seal(signed);
    });
  }
  // The callback runs before the turn, so that it may take its time or call this epoch itself.
  const signature = await sign();
  const answer = await confirmationTag(transcriptInput(framed, signature));
  const tag = copyBytes(answer, "the result of confirmationTag");
  const { hashLength } = crypto.suite;
  ensure(
    tag.length === hashLength,
    `confirmationTag must return ${hashLength} bytes, not ${tag.length}`,
  );
  return await inTurn(() => seal({ ...framed, signature, confirmationTag: tag }));
}
