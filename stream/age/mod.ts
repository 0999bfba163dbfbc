/**
 * Reads and writes files in the age v1 format (c2sp.org/age), with the same keys as the sealed
 * format: X25519, MLKEM768-X25519, SSH keys (Ed25519 and RSA) and passphrases.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { AgeOpenStream, AgeSealStream, identity, recipient } from "sealkit/age";
 * import { generateKey } from "sealkit/pkey";
 *
 * const key = await generateKey("X25519");
 * const file = new Blob(["hello"]).stream().pipeThrough(new AgeSealStream(recipient(key.publicKey)));
 * const opened = file.pipeThrough(new AgeOpenStream(identity(key)));
 * assert.equal(await new Response(opened).text(), "hello");
 * ```
 *
 * @module
 */
export { AgeSealStream, sealAge } from "./seal_stream.ts";
export { AgeOpenStream, openAge } from "./open_stream.ts";
export { inspectAge } from "./inspect.ts";
export { openAgeSeekable } from "./seekable.ts";
export type { AgeHeader, AgeStanza } from "./header.ts";
export type { AgeOpenOptions, AgeSealOptions, AgeUnlockOptions } from "./options.ts";

// The very same as in sealkit/stream.
export { identity, recipient } from "../slots/public_key.ts";
export { passphrase, type PassphraseOptions } from "../slots/passphrase.ts";
export type { RangeOptions, Seekable } from "../engine/chunk_reader.ts";
export type { StreamProgress } from "../engine/options.ts";
export type { Identity, OpenKeys, Recipient, Slot, SlotOptions } from "../slots/recipient.ts";
export type { ByteSource, ByteSourceOptions } from "../engine/byte_source.ts";
export type { LazySource, SeekableInput } from "../sources/source.ts";
export { SealkitError, type SealkitErrorCode } from "../../internal/errors.ts";
export type { Provider } from "../../internal/providers.ts";
export type {
  KeyDetails,
  KeyObject,
  KeyParameters,
  KeyTypeName,
  PrivateKey,
  PublicKey,
} from "../../pkey/key.ts";
