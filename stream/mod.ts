/**
 * Seals a file or stream of any size, and opens it again.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, OpenStream, SealStream } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const sealed = new Blob(["hello"]).stream().pipeThrough(new SealStream(key));
 * assert.equal(await new Response(sealed.pipeThrough(new OpenStream(key))).text(), "hello");
 * ```
 *
 * @module
 */
export { seal, SealStream } from "./sealed/seal_stream.ts";
export type { SealOptions } from "./sealed/sealing.ts";
export { openText, sealText } from "./sealed/text.ts";
export { open, OpenStream } from "./sealed/open_stream.ts";
export { generateSecretKey } from "./slots/secret_key.ts";
export { formatSecretKey, parseSecretKey } from "./slots/key_text.ts";
export { passphrase, type PassphraseOptions } from "./slots/passphrase.ts";
export { identity, recipient } from "./slots/public_key.ts";
export { inspect } from "./sealed/inspect.ts";
export { rewrap } from "./sealed/rewrap.ts";
export { openSeekable } from "./sealed/seekable.ts";
export { httpSource, type HttpSourceOptions } from "./sources/http_source.ts";
export {
  rangeResponse,
  type RangeResponseOptions,
  type ServedFile,
} from "./sources/range_response.ts";
export type { RetryOptions } from "./sources/retry.ts";
export type { RangeOptions, Seekable } from "./engine/chunk_reader.ts";
export type { Header, StreamCipher } from "./sealed/header.ts";
export type { OpenOptions, StreamProgress, UnlockOptions } from "./engine/options.ts";
export type {
  Identity,
  OpenKeys,
  Recipient,
  SealKeys,
  Slot,
  SlotOptions,
} from "./slots/recipient.ts";
export type { ByteSource, ByteSourceOptions } from "./engine/byte_source.ts";
export type { LazySource, SeekableInput } from "./sources/source.ts";
export { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";
export type { Provider } from "../internal/providers.ts";
