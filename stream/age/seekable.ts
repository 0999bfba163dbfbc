import { SealkitError } from "../../internal/errors.ts";
import { openChunks, type Seekable } from "../engine/chunk_reader.ts";
import type { OpenKeys } from "../slots/recipient.ts";
import { ignoreFailure, type SeekableInput, toByteSource } from "../sources/source.ts";
import { ageSeeker } from "./chunks.ts";
import { unlockAge } from "./envelope.ts";
import { type AgeHeader, describeHeader } from "./header.ts";
import { fetchAgeHeader } from "./inspect.ts";
import { checkAgeIdentities } from "./keys.ts";
import { type AgeUnlockOptions, checkAgeOptions } from "./options.ts";

/**
 * Opens a binary age file for random access. It verifies the header and the last chunk now, and
 * each other chunk when a read needs it. `signal` covers the opening; each read takes its own.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { identity, openAgeSeekable, recipient, sealAge } from "sealkit/age";
 * import { generateKey } from "sealkit/pkey";
 *
 * const key = await generateKey("X25519");
 * const blob = new Blob([await sealAge(recipient(key), new TextEncoder().encode("hello, world"))]);
 * const file = await openAgeSeekable(identity(key), blob);
 * assert.equal(new TextDecoder().decode(await file.read(7, 5)), "world");
 * ```
 */
export async function openAgeSeekable(
  keys: OpenKeys,
  input: SeekableInput,
  options?: AgeUnlockOptions,
): Promise<Seekable<AgeHeader>> {
  ignoreFailure(input);
  const given = checkAgeOptions(options, ["maxWorkFactor"], "openAgeSeekable");
  const unwrappers = checkAgeIdentities(keys, given.maxWorkFactor);
  const { provider, signal = new AbortController().signal } = given;
  const source = await toByteSource(input, signal);
  const { header, armored } = await fetchAgeHeader(source, signal);
  if (armored) {
    throw new SealkitError(
      "UNSUPPORTED",
      "an armored age file has no random access; open it as a stream",
    );
  }
  const cipher = await unlockAge(unwrappers, header, { signal, provider });
  const codec = ageSeeker(cipher);
  const start = header.length;
  const count = Math.max(1, Math.ceil((source.size - start) / codec.size));
  const file = { header: describeHeader(header, armored), source, start, count, codec, cipher };
  return await openChunks(file, signal);
}
