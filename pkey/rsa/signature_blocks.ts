// Signatures from a padding and the raw RSA function.
//
//   PKCS#1 v1.5 (RFC 8017, section 9.2)   00 01 | FF.. | 00 | DigestInfo or bare data
//   ANSI X9.31                            6B | BB.. | BA | data | identifier | CC, or 6A | data | ...
import { type Bytes, concatBytes, EMPTY, equalBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { then } from "../../internal/promises.ts";
import type { PrivateKey, PublicKey } from "../key.ts";
import type { Transform, Verifier } from "../key_type.ts";
import { toBytes, toInteger } from "../math/integers.ts";
import { blockSize, numbersOf } from "./keys.ts";
import { encodePss, matchesPss } from "./pss.ts";
import { blockTest, checkedInverse, type RawRsa } from "./raw.ts";
import { OVERHEAD, type PlainScheme, type SignatureScheme } from "./signature_scheme.ts";

/** The block around `signed`, or `undefined` if the scheme does not take that many bytes. */
function encodePlain(signed: Uint8Array, size: number, scheme: PlainScheme): Bytes | undefined {
  const { padding, prefix = EMPTY, suffix = EMPTY, length = signed.length } = scheme;
  const body = concatBytes(prefix, signed, suffix);
  if (signed.length !== length || body.length + OVERHEAD[padding] > size) return undefined;
  if (padding === "none") return body;
  const start = size - body.length - (padding === "x931" ? 1 : 0);
  const block = new Uint8Array(size).fill(padding === "x931" ? 0xbb : 0xff);
  block.set(body, start);
  if (padding === "x931") {
    block[start - 1] = 0xba;
    block[0] = start === 1 ? 0x6a : 0x6b;
    block[size - 1] = 0xcc;
  } else {
    block.set([0, 1]);
    block[start - 1] = 0;
  }
  return block;
}

/** The bytes that `block` signs. They are encoded again and compared, so no parsing is trusted. */
function decodePlain(block: Bytes, scheme: PlainScheme): Bytes | undefined {
  const { padding, prefix = EMPTY, suffix = EMPTY } = scheme;
  if (padding === "none") return block;
  const signed = padding === "pkcs1"
    ? block.slice(block.indexOf(0, 2) + 1 + prefix.length)
    : block.slice(block[0] === 0x6a ? 1 : block.indexOf(0xba) + 1, -1 - suffix.length);
  return equalBytes(encodePlain(signed, block.length, scheme) ?? EMPTY, block) ? signed : undefined;
}

/** The bytes to sign. A ready digest of another length is the caller's mistake. */
function signedBytes(data: Bytes, { hash, length, digest }: SignatureScheme): Uint8Array {
  if (hash) return hash(data);
  if (data.length === (length ?? data.length)) return data;
  const what = digest ? `a ready ${digest.name} digest` : "the data to sign";
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${what} must have ${length} bytes, not ${data.length}`,
  );
}

/** Signs with `raw`. */
export function blockSigner(raw: RawRsa, key: PrivateKey, scheme: SignatureScheme): Transform {
  const inverse = checkedInverse(raw, key);
  const isBlock = blockTest(key);
  const { n } = numbersOf(key);
  const size = blockSize(key);
  return (data) => {
    const signed = signedBytes(data, scheme);
    const block = scheme.padding === "pss"
      ? encodePss(signed, key.details.bits, scheme)
      : encodePlain(signed, size, scheme);
    if (!block) {
      throw new SealkitError(
        "LIMIT_EXCEEDED",
        `${signed.length} bytes are too many for this key to sign with ${scheme.padding} padding`,
      );
    }
    if (!isBlock(block)) {
      throw new SealkitError("INVALID_ARGUMENT", "the padded data is not below the RSA modulus");
    }
    return then(inverse(block), (signature) => {
      // X9.31 sends the lesser of s and n - s.
      const negated = scheme.padding === "x931" && 2n * toInteger(signature) > n;
      return negated ? toBytes(n - toInteger(signature), size) : signature;
    });
  };
}

/** Gives the bytes that a signature signs, or `undefined` if it does not hold. */
export function blockRecoverer(
  raw: RawRsa,
  key: PublicKey,
  scheme: PlainScheme,
): (signature: Bytes) => Bytes | undefined {
  const forward = raw.forward(key);
  const isBlock = blockTest(key);
  const { n } = numbersOf(key);
  return (signature) => {
    if (!isBlock(signature)) return undefined;
    const block = forward(signature);
    const negated = scheme.padding === "x931" && (block[block.length - 1] & 15) !== 12;
    return decodePlain(negated ? toBytes(n - toInteger(block), block.length) : block, scheme);
  };
}

/** Verifies with `raw`. */
export function blockVerifier(raw: RawRsa, key: PublicKey, scheme: SignatureScheme): Verifier {
  if (scheme.padding === "pss") {
    const forward = raw.forward(key);
    const isBlock = blockTest(key);
    return (signature, data) => {
      const signed = signedBytes(data, scheme);
      return isBlock(signature) && matchesPss(forward(signature), signed, key.details.bits, scheme);
    };
  }
  const recover = blockRecoverer(raw, key, scheme);
  return (signature, data) => {
    const signed = signedBytes(data, scheme);
    const recovered = recover(signature);
    return recovered !== undefined && equalBytes(recovered, signed);
  };
}
