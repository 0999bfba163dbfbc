// PrivateMessage: encrypted content and encrypted sender data (RFC 9420, section 6.3).
import { TAG_LENGTH } from "../aead/primitive.ts";
import { type Bytes, concatBytes, randomBytes, wipe } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { memberKey, verifyContent } from "./authentication.ts";
import { lengthHeader, Reader, uint32, uint64, vector } from "./codec.ts";
import {
  checkMessageSize,
  contentHeader,
  encodeAuth,
  encodeContentType,
  encodePreamble,
  type Envelope,
  type PrivateMessage,
  readAuth,
  readContent,
  type Signed,
} from "./framing.ts";
import type { RatchetName } from "./secret_tree.ts";
import type { LiveEpoch } from "./state.ts";
import type { MessageKey } from "./suite_crypto.ts";

const GUARD_LENGTH = 4;
/** A leaf index, a generation and the reuse guard, encrypted. */
const SEALED_SENDER_DATA_LENGTH = 8 + GUARD_LENGTH + TAG_LENGTH;

function ratchetOf({ contentType }: Envelope): RatchetName {
  return contentType === "application" ? "application" : "handshake";
}

/** `SenderDataAAD` and `PrivateContentAAD`. The second is also how the message itself begins. */
function associatedData(envelope: Envelope): { senderAd: Bytes; contentAd: Bytes } {
  const senderAd = concatBytes(
    vector(envelope.groupId),
    uint64(envelope.epoch),
    encodeContentType(envelope.contentType),
  );
  return { senderAd, contentAd: concatBytes(senderAd, vector(envelope.authenticatedData)) };
}

/** The key with the reuse guard in its nonce. The ratchet's own copy must outlive a failure. */
function guarded({ key, nonce }: MessageKey, guard: Bytes): MessageKey {
  return { key, nonce: nonce.map((byte, i) => i < GUARD_LENGTH ? byte ^ guard[i] : byte) };
}

async function withSenderDataKey<T>(
  epoch: LiveEpoch,
  ciphertext: Bytes,
  use: (key: MessageKey) => T | Promise<T>,
): Promise<T> {
  const key = await epoch.crypto.senderDataKey(epoch.senderDataSecret, ciphertext);
  try {
    return await use(key);
  } finally {
    wipe(key.key, key.nonce);
  }
}

/** Encrypts a `PrivateMessageContent` with the next key of `leafIndex`, as an `MLSMessage`. */
export function encryptContent(
  epoch: LiveEpoch,
  envelope: Envelope,
  leafIndex: number,
  plaintext: Bytes,
): Promise<Bytes> {
  const { crypto, tree } = epoch;
  const { senderAd, contentAd } = associatedData(envelope);
  const generation = tree.nextGeneration(leafIndex, ratchetOf(envelope));
  return tree.consume(leafIndex, ratchetOf(envelope), generation, async (key) => {
    const guard = randomBytes(GUARD_LENGTH);
    const ciphertext = await crypto.seal(guarded(key, guard), contentAd, plaintext);
    const senderData = concatBytes(uint32(leafIndex), uint32(generation), guard);
    const encryptedSenderData = await withSenderDataKey(
      epoch,
      ciphertext,
      (senderKey) => crypto.seal(senderKey, senderAd, senderData),
    );
    const message = concatBytes(
      encodePreamble("private"),
      contentAd,
      vector(encryptedSenderData),
      lengthHeader(ciphertext.length),
      ciphertext,
    );
    // Failing here keeps the key, which is safe since nothing encrypted with it has left.
    checkMessageSize(message.length, epoch.limits.maxMessageSize);
    return message;
  });
}

/** Pads a member's signed content to a multiple of `padTo` bytes, and encrypts it. */
export function sealPrivate(
  epoch: LiveEpoch,
  signed: Signed,
  leafIndex: number,
  padTo: number,
): Promise<Bytes> {
  const header = contentHeader(signed);
  const auth = encodeAuth(signed);
  const length = header.length + signed.content.length + auth.length;
  const padded = Math.ceil(length / padTo) * padTo;
  checkMessageSize(padded, epoch.limits.maxMessageSize);
  const plaintext = concatBytes(header, signed.content, auth, new Uint8Array(padded - length));
  return encryptContent(epoch, signed, leafIndex, plaintext);
}

/** One error for the sender data and the content, so that a forger learns nothing from it. */
function notAuthentic(): SealkitError {
  return new SealkitError(
    "AUTH_FAILED",
    "the MLS message does not decrypt: it was changed, or made with other secrets",
  );
}

/** Decrypts and verifies a message. Its key is deleted only if all of that succeeds. */
export async function openPrivate(epoch: LiveEpoch, message: PrivateMessage): Promise<Signed> {
  const { crypto, tree } = epoch;
  const { encryptedSenderData, ciphertext, ...envelope } = message;
  if (encryptedSenderData.length !== SEALED_SENDER_DATA_LENGTH || ciphertext.length < TAG_LENGTH) {
    throw new SealkitError("MALFORMED", "the MLS message has a ciphertext of an impossible length");
  }
  const { senderAd, contentAd } = associatedData(envelope);
  const senderData = await withSenderDataKey(
    epoch,
    ciphertext,
    (senderKey) => crypto.open(senderKey, senderAd, encryptedSenderData),
  );
  if (!senderData) throw notAuthentic();
  const fields = new Reader(senderData, "the sender data");
  const leafIndex = fields.uint32();
  const generation = fields.uint32();
  const guard = fields.bytes(GUARD_LENGTH);
  memberKey(epoch, leafIndex);

  return await tree.consume(leafIndex, ratchetOf(envelope), generation, async (key) => {
    const plaintext = await crypto.open(guarded(key, guard), contentAd, ciphertext);
    if (!plaintext) throw notAuthentic();
    const reader = new Reader(plaintext, "the decrypted MLS message");
    const signed: Signed = {
      ...envelope,
      sender: { type: "member", leafIndex },
      ...readContent(reader, envelope.contentType),
      ...readAuth(reader, envelope.contentType),
    };
    if (reader.rest().some((byte) => byte !== 0)) {
      throw reader.malformed("has padding that is not all zeros");
    }
    await verifyContent(epoch, signed);
    return signed;
  });
}
