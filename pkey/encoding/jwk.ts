// JSON Web Keys (RFC 7517, 7518 and 8037): the type, and the encoding of their members.
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { base64urlnopad } from "@scure/base";
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { MAX_INTEGER_BITS } from "./der.ts";

/** A JSON Web Key. Binary members are in base64url. It fits WebCrypto's `JsonWebKey`. */
export interface Jwk {
  /** The family: `RSA`, `EC`, `OKP`, `AKP` or `oct`. */
  kty?: string;
  /** The parameter set of an `AKP` key, such as `ML-DSA-65`. */
  alg?: string;
  /** The public key of an `AKP` key. */
  pub?: string;
  /** Its seed, or SLH-DSA's private key. */
  priv?: string;
  /** The curve of an `EC` or `OKP` key. */
  crv?: string;
  /** The public key of an `OKP` key, or the x coordinate of an `EC` key. */
  x?: string;
  /** The y coordinate of an `EC` key. */
  y?: string;
  /** The private key or exponent. */
  d?: string;
  /** RSA's modulus. */
  n?: string;
  /** RSA's public exponent. */
  e?: string;
  /** RSA's first prime. */
  p?: string;
  /** RSA's second prime. */
  q?: string;
  /** RSA's first CRT exponent. */
  dp?: string;
  /** RSA's second CRT exponent. */
  dq?: string;
  /** RSA's CRT coefficient. */
  qi?: string;
  /** RSA's further primes, each with its CRT exponent and coefficient. */
  oth?: { r?: string; d?: string; t?: string }[];
  /** The secret of an `oct` key. */
  k?: string;
}

/** The member `name` as bytes. Padding, line breaks and plain base64, all common, are accepted. */
export function jwkBytes<T extends object>(jwk: T, name: keyof T & string): Bytes {
  const value: unknown = jwk[name];
  if (typeof value !== "string") {
    throw new SealkitError("MALFORMED", `the JWK needs a string as its member "${name}"`);
  }
  if (value.length > MAX_INTEGER_BITS) throw tooLong(name);
  const text = value.replace(/\s/g, "").replace(/={1,2}$/, "").replaceAll("+", "-")
    .replaceAll("/", "_");
  try {
    return new Uint8Array(base64urlnopad.decode(text));
  } catch {
    // The decoder's own error may quote the secret.
    throw new SealkitError("MALFORMED", `the JWK member "${name}" is not base64url`);
  }
}

/** The member `name` as an integer. Leading zero bytes are accepted. */
export function jwkInteger<T extends object>(jwk: T, name: keyof T & string): bigint {
  const value = BigInt(`0x0${bytesToHex(jwkBytes(jwk, name))}`);
  if (value >> BigInt(MAX_INTEGER_BITS) > 0n) throw tooLong(name);
  return value;
}

function tooLong(name: string): SealkitError {
  return new SealkitError(
    "LIMIT_EXCEEDED",
    `the JWK member "${name}" is longer than ${MAX_INTEGER_BITS} bits`,
  );
}

/** Bytes, or an integer in the fewest bytes, as the value of a member. */
export function jwkMember(value: Uint8Array | bigint): string {
  if (typeof value !== "bigint") return base64urlnopad.encode(value);
  const digits = value.toString(16);
  return base64urlnopad.encode(hexToBytes(digits.length % 2 === 1 ? `0${digits}` : digits));
}
