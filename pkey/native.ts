// What the key types share in their use of native providers.
import { type Bytes, EMPTY, equalBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { providerOrder } from "../internal/providers.ts";
import { subtle } from "../internal/runtime.ts";
import { firstProvider } from "./dispatch.ts";
import { mismatchedPair, type PrivateKey } from "./key.ts";
import type { Backends, KeyType, Task, Transform } from "./key_type.ts";

/** The key of the first provider that makes one. */
export async function generateWith(
  { name, workload }: Pick<KeyType, "name" | "workload">,
  { provider }: Pick<Task, "provider">,
  backends: Backends<PrivateKey>,
): Promise<PrivateKey> {
  const refusal = (cause: unknown): SealkitError =>
    new SealkitError("UNSUPPORTED", `the ${provider} provider cannot generate this ${name} key`, {
      cause,
    });
  return (await firstProvider({ backends, order: providerOrder(workload, provider), refusal })).run;
}

/** Whether WebCrypto lets this private key agree on secrets. */
export function canAgree(key: CryptoKey): boolean {
  return key.usages.includes("deriveBits") || key.usages.includes("deriveKey");
}

/** Key agreement in WebCrypto. A key that may only `deriveKey` gives the same bytes as an HMAC key. */
export async function webAgree(key: CryptoKey, peer: CryptoKey, length: number): Promise<Bytes> {
  const algorithm = { name: key.algorithm.name, public: peer };
  if (key.usages.includes("deriveBits")) {
    return new Uint8Array(await subtle().deriveBits(algorithm, key, 8 * length));
  }
  const carrier = { name: "HMAC", hash: "SHA-256", length: 8 * length };
  const derived = await subtle().deriveKey(algorithm, key, carrier, true, ["sign"]);
  return new Uint8Array(await subtle().exportKey("raw", derived));
}

/** Throws unless what the held `key` signs verifies under its stated public key. */
export async function checkSigningPair(key: CryptoKey, stated: CryptoKey): Promise<void> {
  // EdDSA has no use for the hash, and ignores it.
  const algorithm = { name: key.algorithm.name, hash: "SHA-256" };
  const signature = await subtle().sign(algorithm, key, EMPTY);
  if (!await subtle().verify(algorithm, stated, signature, EMPTY)) throw mismatchedPair();
}

/** Whether `sign` signs one message differently each time. */
export async function isRandomised(sign: Transform): Promise<boolean> {
  return !equalBytes(await sign(EMPTY), await sign(EMPTY));
}
