/**
 * Seals a file or stream of any size, and opens it again.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, OpenStream, SealStream } from "@sealkit/sealkit/stream";
 *
 * const key = generateSecretKey();
 * const sealed = new Blob(["hello"]).stream().pipeThrough(new SealStream(key));
 * assert.equal(await new Response(sealed.pipeThrough(new OpenStream(key))).text(), "hello");
 * ```
 *
 * @module
 */
export { seal, type SealOptions, SealStream } from "./seal_stream.ts";
export { open, OpenStream } from "./open_stream.ts";
export { generateSecretKey } from "./secret_key.ts";
export { passphrase, type PassphraseOptions } from "./passphrase.ts";
export { identity, recipient } from "./public_key.ts";
export { inspect } from "./inspect.ts";
export { rewrap } from "./rewrap.ts";
export { openSeekable } from "./seekable.ts";
export { httpSource, type HttpSourceOptions } from "./http_source.ts";
export type { RangeOptions, Seekable } from "./chunk_reader.ts";
export type { Header, StreamCipher } from "./header.ts";
export type { OpenOptions, StreamProgress, UnlockOptions } from "./options.ts";
export type { Identity, OpenKeys, Recipient, SealKeys, Slot, SlotOptions } from "./recipient.ts";
export type { ByteSource, ByteSourceOptions, SeekableInput } from "./source.ts";
export { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";
export type { Provider } from "../internal/providers.ts";
