// The two encodings of a signature (r, s). They are converted as bytes, because a detour through
// BigInt would be a large part of the cost of a native P-256 operation.
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { readSequence } from "../encoding/der.ts";
import { derElement, derSequence } from "../encoding/der_writer.ts";

/** DER, as OpenSSL and X.509 have it, or r and s side by side, as WebCrypto and JOSE do. */
export type SignatureEncoding = "der" | "p1363";

/** The encodings, the default first. */
export const ENCODINGS: readonly SignatureEncoding[] = ["der", "p1363"];

function derUnsigned(bytes: Bytes): Bytes {
  let start = 0;
  while (start < bytes.length - 1 && bytes[start] === 0) start++;
  return derElement(0x02, new Uint8Array(bytes[start] >> 7), bytes.subarray(start));
}

/** A P1363 signature in `encoding`. */
export function encodeSignature(pair: Bytes, encoding: SignatureEncoding): Bytes {
  if (encoding === "p1363") return pair;
  const half = pair.length / 2;
  return derSequence(derUnsigned(pair.subarray(0, half)), derUnsigned(pair.subarray(half)));
}

/** The P1363 form of a signature whose halves have `length` bytes; undefined if it is malformed. */
export function decodeSignature(
  signature: Bytes,
  encoding: SignatureEncoding,
  length: number,
): Bytes | undefined {
  if (encoding === "p1363") return signature.length === 2 * length ? signature : undefined;
  try {
    const [r, s] = readSequence(signature, (fields) => [fields.unsigned(), fields.unsigned()]);
    if (r.length > length || s.length > length) return undefined;
    const pair = new Uint8Array(2 * length);
    pair.set(r, length - r.length);
    pair.set(s, 2 * length - s.length);
    return pair;
  } catch (error) {
    if (error instanceof SealkitError) return undefined;
    throw error;
  }
}

/** Returns a ready digest if it has the `length` of the digest called `name`. */
export function checkDigestLength(data: Bytes, name: string, length: number): Bytes {
  if (data.length === length) return data;
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `a ready ${name} digest has ${length} bytes, not ${data.length}`,
  );
}
