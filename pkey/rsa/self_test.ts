// Compares each native path with the BigInt one on first use. A runtime could ignore a label,
// a digest or a salt length without a word, so each kind of setting is tested apart.
import { invert } from "@noble/curves/abstract/modular.js";
import { type Bytes, EMPTY, equalBytes } from "../../internal/bytes.ts";
import { getDigest } from "../../internal/digests.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import type { PrivateKey } from "../key.ts";
import type { Awaitable } from "../key_type.ts";
import { padStart, twoTo } from "../math/integers.ts";
import { blockSize, factorsOf, type RsaKeyType, rsaPrivateKey } from "./keys.ts";
import { type NativeRsa, type NativeScheme, nodeRsa, webRsa } from "./native.ts";
import { encodeOaep, type Oaep } from "./oaep.ts";
import { bigIntRsa } from "./raw.ts";
import { blockVerifier } from "./signature_blocks.ts";
import { signatureScheme } from "./signature_scheme.ts";

let sampleKey: PrivateKey | undefined;

/** A 2048-bit key that protects nothing. It never reaches a public call, so its type is a name. */
function sample(): PrivateKey {
  if (sampleKey) return sampleKey;
  const [q, p, e] = [3n * twoTo(1022) + 1037n, 7n * twoTo(1021) + 309n, 65537n];
  const d = invert(e, (p - 1n) * (q - 1n));
  const material = { n: p * q, e, d, factors: factorsOf([q, p], d) };
  return sampleKey = rsaPrivateKey({ name: "RSA" } as RsaKeyType, material);
}

function message(): Bytes {
  return Uint8Array.of(0, 1, 2);
}

/** Whether `node:crypto` does RSA without padding. */
export function hasNodeRaw(): Awaitable<boolean> {
  return passesSelfTest("node rsa raw", async () => {
    const key = sample();
    const block = padStart(message(), blockSize(key));
    const expected = bigIntRsa.forward(key)(block);
    return equalBytes(nodeRsa.forward(key)(block), expected) &&
      equalBytes(await nodeRsa.inverse(key)(expected), block);
  });
}

/** Whether `native` signs and verifies with schemes like this one. */
export function hasSignature(
  native: NativeRsa,
  { padding, digest, saltLength }: NativeScheme,
): Awaitable<boolean> {
  const salt = saltLength ? 7 : saltLength;
  return passesSelfTest(`${native.name} rsa ${padding} ${digest.name} ${salt}`, async () => {
    const key = sample();
    const signed = { padding, digest, saltLength: padding === "pss" ? salt ?? 7 : undefined };
    const signature = await (await native.signer(key, signed))(message());
    const scheme = signatureScheme(key, { ...signed, digest: digest.name }, "verify");
    const verify = await native.verifier(key.publicKey, { padding, digest, saltLength: salt });
    const other = salt === undefined ? undefined : { ...signed, saltLength: 8 };
    const otherSalt = other && await (await native.signer(key, other))(message());
    return await blockVerifier(bigIntRsa, key.publicKey, scheme)(signature, message()) &&
      await verify(signature, message()) && !await verify(signature, EMPTY) &&
      !(otherSalt && await verify(otherSalt, message()));
  });
}

/** Whether `native` decrypts what the BigInt path encrypts to `key`. */
export async function decrypts(native: NativeRsa, key: PrivateKey, oaep: Oaep): Promise<boolean> {
  const ciphertext = bigIntRsa.forward(key.publicKey)(encodeOaep(EMPTY, blockSize(key), oaep));
  return (await (await native.decryptor(key, oaep))(ciphertext)).length === 0;
}

/** Whether `native` encrypts and decrypts with settings like these. */
export function hasOaep(native: NativeRsa, { digest, label }: Oaep): Awaitable<boolean> {
  const labelled = label.length > 0;
  return passesSelfTest(`${native.name} rsa oaep ${digest.name} ${labelled}`, async () => {
    const key = sample();
    // This label is not UTF-8, which tells whether a runtime treats labels as text.
    const oaep = { digest, mgf1Digest: digest, label: labelled ? Uint8Array.of(255, 0) : EMPTY };
    const decrypt = await native.decryptor(key, oaep);
    const ciphertext = await (await native.encryptor(key.publicKey, oaep))(message());
    if (!await decrypts(native, key, oaep)) return false;
    if (!equalBytes(await decrypt(ciphertext), message())) return false;
    ciphertext[ciphertext.length - 1] ^= 1;
    return (async () => await decrypt(ciphertext))().then(() => false, () => true);
  });
}

/** Whether the `CryptoKey` that `key` holds belongs to the public key that came with it. */
export async function matchesHeldKey(key: PrivateKey, held: CryptoKey): Promise<boolean> {
  const { name, hash } = held.algorithm as RsaHashedKeyAlgorithm;
  const digest = getDigest(hash.name);
  if (held.usages.includes("decrypt")) {
    return decrypts(webRsa, key, { digest, mgf1Digest: digest, label: EMPTY }).catch(() => false);
  }
  if (!held.usages.includes("sign")) return true;
  const scheme = { padding: name === "RSA-PSS" ? "pss" : "pkcs1", digest, saltLength: 7 } as const;
  const signature = await (await webRsa.signer(key, scheme))(message());
  return (await webRsa.verifier(key.publicKey, scheme))(signature, message());
}
