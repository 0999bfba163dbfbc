// What the age and recipient tests share. It needs no host, like tests/support/common.ts.
import { joinBytes } from "../../../internal/bytes.ts";
import { importKey } from "../../../pkey/mod.ts";
import { identity, recipient } from "../../../stream/age/mod.ts";

export const CHUNK = 65536;

/** The example keys of the age specification. */
export const X25519_KEY =
  "AGE-SECRET-KEY-1GFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPQ4EGAEX";
export const HYBRID_KEY =
  "AGE-SECRET-KEY-PQ-1XX76JRALNLXDMEW0CRK45QMCCH4X06SE84UN3VPM33W6HWDX0H3SK3ZQFR";

/** The recipient and the identity of an age secret key. */
export async function keysOf(secret = X25519_KEY) {
  const key = await importKey(secret);
  return { to: recipient(key.publicKey), me: identity(key) };
}

/**
 * Writes `bytes` to `stream` in pieces of `step`, from one buffer that is overwritten after each
 * write. Returns all that came out, and the error if there was one.
 */
export async function pump(stream, bytes, step = bytes.length) {
  const feed = async () => {
    const writer = stream.writable.getWriter();
    const buffer = new Uint8Array(Math.min(step, bytes.length));
    for (let offset = 0; offset < bytes.length; offset += step) {
      const piece = bytes.subarray(offset, offset + step);
      buffer.set(piece);
      await writer.write(buffer.subarray(0, piece.length));
      buffer.fill(0xee);
    }
    await writer.close();
  };
  // The readable side reports the same failure.
  const fed = feed().catch(() => {});
  const reader = stream.readable.getReader();
  const pieces = [];
  let error;
  try {
    for (let next; !(next = await reader.read()).done;) pieces.push(next.value);
  } catch (reason) {
    error = reason;
  }
  await fed;
  return { output: joinBytes(pieces), error };
}

/** {@linkcode pump} for input that must pass. */
export async function through(stream, bytes, step) {
  const { output, error } = await pump(stream, bytes, step);
  if (error) throw error;
  return output;
}
