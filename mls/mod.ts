/**
 * The message protection layer of MLS (RFC 9420), for all seven cipher suites, with authenticated
 * data that a delivery server can read but not change.
 *
 * Group key agreement (TreeKEM, Welcome and the key schedule) is left to an MLS library, which gives
 * each epoch's secrets, group context and signature keys to {@linkcode MlsEpoch.create}.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { MlsEpoch } from "sealkit/mls";
 * import { generateKey } from "sealkit/pkey";
 *
 * const keys = [await generateKey("Ed25519"), await generateKey("Ed25519")];
 * const random = () => crypto.getRandomValues(new Uint8Array(32)); // in place of key agreement
 * const parameters = {
 *   groupContext: {
 *     cipherSuite: 1,
 *     groupId: random(),
 *     epoch: 1,
 *     treeHash: random(),
 *     confirmedTranscriptHash: random(),
 *   },
 *   encryptionSecret: random(),
 *   senderDataSecret: random(),
 *   membershipKey: random(),
 *   members: keys.map((key) => key.publicKey),
 * };
 * const sender = await MlsEpoch.create(parameters, { signatureKey: keys[0] });
 * const receiver = await MlsEpoch.create(parameters, { signatureKey: keys[1] });
 *
 * const message = await sender.protect(new TextEncoder().encode("hello"));
 * const { content } = await receiver.unprotect(message);
 * assert.equal(new TextDecoder().decode(content), "hello");
 * await assert.rejects(receiver.unprotect(message), { code: "NO_MATCHING_KEY" }); // a replay
 * ```
 *
 * @module
 */
export { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";
export type { Provider } from "../internal/providers.ts";
// Exported just as pkey does: a type-only export would hide the classes behind `export *`.
export {
  type KeyDetails,
  type KeyObject,
  KeyParameters,
  type KeyTypeName,
  PrivateKey,
  PublicKey,
} from "../pkey/key.ts";
export { MlsEpoch } from "./epoch.ts";
export { type MlsUnverifiedHeader, readUnverifiedMlsHeader } from "./header.ts";
export type {
  MlsApplicationMessage,
  MlsCommitMessage,
  MlsContentType,
  MlsEpochOptions,
  MlsEpochParameters,
  MlsGroupContext,
  MlsHandshakeMessage,
  MlsMessage,
  MlsMessageWithAuthenticatedData,
  MlsProposalMessage,
  MlsProtectOptions,
  MlsSender,
  MlsUnprotectOptions,
  MlsWireFormat,
} from "./types.ts";
