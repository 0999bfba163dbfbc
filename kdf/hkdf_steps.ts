// The two steps of HKDF (RFC 5869), for the KDFs and protocols that are built on them.
import { expand as nobleExpand } from "@noble/hashes/hkdf.js";
import { type Bytes, concatBytes, EMPTY } from "../internal/bytes.ts";
import type { Digest } from "../internal/digests.ts";
import { hmac, hmacProvider } from "../internal/hmac.ts";
import { isPending } from "../internal/promises.ts";
import { type Job, limitLength } from "./definition.ts";

/** Bytes, at once unless WebCrypto works them out. */
export type Result = Bytes | Promise<Bytes>;

/** HKDF-Extract. An empty salt is the same HMAC key as the zeros that the RFC asks for. */
export function extract(digest: Digest, key: Bytes, salt: Bytes, job: Job): Result {
  return hmac(digest, salt, key, job.chosen = hmacProvider(digest, job.provider));
}

/** HKDF-Expand on the HMAC that `job` has chosen. */
export async function expandByHmac(
  digest: Digest,
  key: Bytes,
  info: Bytes,
  job: Job,
): Promise<Bytes> {
  const { length, chosen } = job;
  const output = new Uint8Array(length);
  let block = EMPTY;
  for (let n = 1, offset = 0; offset < length; n++, offset += block.length) {
    const input = concatBytes(block, info, Uint8Array.of(n));
    block.fill(0);
    const tag = hmac(digest, key, input, chosen);
    input.fill(0);
    block = isPending(tag) ? await tag : tag;
    output.set(offset + block.length > length ? block.subarray(0, length - offset) : block, offset);
  }
  block.fill(0);
  return output;
}

/** Refuses more output than HKDF gives. */
export function checkLength(digest: Digest, length: number): void {
  const max = 255 * digest.hash.outputLen;
  if (length > max) limitLength(`HKDF with ${digest.name}`, length, max);
}

/** HKDF-Expand. */
export function expand(digest: Digest, key: Bytes, info: Bytes, job: Job): Result {
  checkLength(digest, job.length);
  job.chosen = hmacProvider(digest, job.provider);
  // OpenSSL and Go take a key that is shorter than the digest; noble's HKDF does not.
  return job.chosen === "noble" && key.length >= digest.hash.outputLen
    ? nobleExpand(digest.hash, key, info, job.length) as Bytes
    : expandByHmac(digest, key, info, job);
}
