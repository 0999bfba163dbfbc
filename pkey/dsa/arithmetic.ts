// DSA on a ready digest (FIPS 186-4, sections 4.6 and 4.7). A signature is r and s side by side.
import { pow } from "@noble/curves/abstract/modular.js";
import { bitLen, createHmacDrbg } from "@noble/curves/utils.js";
import { hmac } from "@noble/hashes/hmac.js";
import { type Bytes, concatBytes, randomBytes } from "../../internal/bytes.ts";
import type { Digest } from "../../internal/digests.ts";
import { Pacer } from "../../internal/pacer.ts";
import type { Provider } from "../../internal/providers.ts";
import { invalidKey } from "../math/generation.ts";
import type { SecretPowers } from "../math/group.ts";
import { byteLength, randomBetween, toBytes, toInteger } from "../math/integers.ts";
import { power } from "../math/power.ts";
import type { DsaGroup, DsaPublic } from "./keys.ts";

/** The integer of the leftmost bits of `bytes`, as many as `q` has. */
function leftmostBits(bytes: Uint8Array, q: bigint): bigint {
  const kept = bytes.subarray(0, byteLength(q));
  return toInteger(kept) >> BigInt(Math.max(0, 8 * kept.length - bitLen(q)));
}

/** By Fermat's theorem: the steps do not depend on `value`, and a bad `q` cannot make it throw. */
function inverse(value: bigint, q: bigint): bigint {
  return pow(value, q - 2n, q);
}

/** The nonce of RFC 6979, section 3.2, with the `extra` bytes of section 3.6. */
function nonce(x: bigint, z: bigint, q: bigint, { hash }: Digest, extra: Bytes): bigint {
  const size = byteLength(q);
  const draw = createHmacDrbg<bigint>(hash.outputLen, size, (key, data) => hmac(hash, key, data));
  return draw(concatBytes(toBytes(x, size), toBytes(z % q, size), extra), (bytes) => {
    const k = leftmostBits(bytes, q);
    return k > 0n && k < q ? k : undefined;
  });
}

/** Signs digests with the private value `x`. */
export function digestSigner(
  { q, g }: DsaGroup,
  x: bigint,
  digest: Digest,
  powersOf: SecretPowers,
  randomised: boolean,
): (hashed: Uint8Array) => Promise<Bytes> {
  const raise = powersOf(g);
  const size = byteLength(q);
  return async (hashed) => {
    const z = leftmostBits(hashed, q);
    const k = nonce(x, z, q, digest, randomBytes(randomised ? 32 : 0));
    // A few leaked leading zeros of many nonces give the key away, so the exponent has one length.
    const padded = k + q * (2n - ((k + q) >> BigInt(bitLen(q))));
    const r = toInteger(await raise(padded)) % q;
    const blind = randomBetween(1n, q - 1n);
    const s = inverse(blind * k % q, q) * ((blind * z + blind * x % q * r) % q) % q;
    // With sound parameters, the chance of a zero is 2^-159.
    if (r === 0n || s === 0n) throw invalidKey("the DSA parameters are not sound");
    return concatBytes(toBytes(r, size), toBytes(s, size));
  };
}

/** Whether `pair` signs `hashed`. */
export async function verifyDigest(
  { group: { p, q, g }, y }: DsaPublic,
  pair: Bytes,
  hashed: Uint8Array,
  provider: Provider,
): Promise<boolean> {
  const [r, s] = [pair.subarray(0, pair.length / 2), pair.subarray(pair.length / 2)].map(toInteger);
  if (r === 0n || r >= q || s === 0n || s >= q) return false;
  const w = inverse(s, q);
  const task = { pacer: new Pacer(), provider };
  const first = await power(g, leftmostBits(hashed, q) * w % q, p, task);
  return first * await power(y, r * w % q, p, task) % p % q === r;
}
