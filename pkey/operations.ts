// The operations on keys.
import { SealkitError } from "../internal/errors.ts";
import type { Provider } from "../internal/providers.ts";
import { checkChoice } from "./controls.ts";
import { choose, execute, inputOf, planOf } from "./dispatch.ts";
import { type AnyKey, type KeyTypeName, type MacTypeName, publicKeyOf, stateOf } from "./key.ts";
import type { OperationName, OperationOptions } from "./signatures.ts";

/**
 * Signs a message, or with `prehashed` a ready digest. With a MAC key, computes the MAC.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateKey, sign, verify } from "sealkit/pkey";
 *
 * const key = await generateKey("EC", { curve: "P-384" });
 * const data = new TextEncoder().encode("release 1.4");
 * const signature = await sign(key, data, { digest: "sha384" });
 * assert.ok(await verify(key.publicKey, signature, data, { digest: "sha384" }));
 * ```
 */
export function sign<T extends KeyTypeName | MacTypeName>(
  key: AnyKey<T>,
  data: Uint8Array,
  options?: OperationOptions<T, "sign">,
): Promise<Uint8Array<ArrayBuffer>> {
  return transform("sign", key, data, "data", options);
}

/**
 * Whether `signature` is the key's signature, or MAC, of `data`. A wrong or malformed signature
 * gives `false`, not an error, so the result must be checked.
 */
// deno-lint-ignore require-await
export async function verify<T extends KeyTypeName | MacTypeName>(
  key: AnyKey<T>,
  signature: Uint8Array,
  data: Uint8Array,
  options?: OperationOptions<T, "verify">,
): Promise<boolean> {
  const plan = planOf("verify", key, options);
  return execute(plan, inputOf(plan, signature, "signature"), inputOf(plan, data, "data"));
}

/** Returns what an RSA signature signs. One that does not hold is `AUTH_FAILED`. */
export function verifyRecover<T extends KeyTypeName | MacTypeName>(
  key: AnyKey<T>,
  signature: Uint8Array,
  options?: OperationOptions<T, "verifyRecover">,
): Promise<Uint8Array<ArrayBuffer>> {
  return transform("verifyRecover", key, signature, "signature", options);
}

/**
 * Encrypts a short message to an RSA key, by default with OAEP, or to an SM2 key.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { decrypt, encrypt, generateKey } from "sealkit/pkey";
 *
 * const key = await generateKey("RSA");
 * const secret = crypto.getRandomValues(new Uint8Array(32));
 * assert.deepEqual(await decrypt(key, await encrypt(key.publicKey, secret)), secret);
 * ```
 */
export function encrypt<T extends KeyTypeName | MacTypeName>(
  key: AnyKey<T>,
  plaintext: Uint8Array,
  options?: OperationOptions<T, "encrypt">,
): Promise<Uint8Array<ArrayBuffer>> {
  return transform("encrypt", key, plaintext, "plaintext", options);
}

/**
 * Undoes {@linkcode encrypt}. A ciphertext that does not decrypt is `AUTH_FAILED`, but with RSA's
 * `pkcs1` and `sslv23` paddings it gives random-looking bytes instead.
 */
export function decrypt<T extends KeyTypeName | MacTypeName>(
  key: AnyKey<T>,
  ciphertext: Uint8Array,
  options?: OperationOptions<T, "decrypt">,
): Promise<Uint8Array<ArrayBuffer>> {
  return transform("decrypt", key, ciphertext, "ciphertext", options);
}

/**
 * The secret that `key` shares with the owner of `peer`. It is not uniform: pass it through a KDF.
 * A peer key of another type or group, or one that fails validation, is `INVALID_KEY`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { derive, generateKey } from "sealkit/pkey";
 *
 * const ours = await generateKey("X25519");
 * const theirs = await generateKey("X25519");
 * assert.deepEqual(await derive(ours, theirs.publicKey), await derive(theirs, ours.publicKey));
 * ```
 */
// deno-lint-ignore require-await
export async function derive<T extends KeyTypeName | MacTypeName>(
  key: AnyKey<T>,
  peer: AnyKey,
  options?: OperationOptions<T, "derive">,
): Promise<Uint8Array<ArrayBuffer>> {
  const plan = planOf("derive", key, options);
  const publicKey = publicKeyOf(peer);
  const { parameters, type } = stateOf(key);
  if (parameters ? !parameters.equals(publicKey) : stateOf(publicKey).type !== type) {
    const difference = key.type === peer.type ? "other parameters" : `type ${peer.type}`;
    throw new SealkitError("INVALID_KEY", `the ${key.type} key's peer has ${difference}`);
  }
  return execute(plan, publicKey);
}

/** A fresh secret, and the ciphertext from which the private key gets it back. */
export interface Encapsulation {
  /** Uniform bytes, fit to be a key. */
  readonly secret: Uint8Array<ArrayBuffer>;
  /** What to send to the owner of the key. */
  readonly ciphertext: Uint8Array<ArrayBuffer>;
}

/**
 * Makes a secret that only the owner of `publicKey` can get too: with ML-KEM or MLKEM768-X25519, or
 * by DHKEM (RFC 9180) with X25519, X448, P-256, P-384 or P-521.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { decapsulate, encapsulate, generateKey } from "sealkit/pkey";
 *
 * const key = await generateKey("MLKEM768-X25519");
 * const { secret, ciphertext } = await encapsulate(key.publicKey);
 * assert.deepEqual(await decapsulate(key, ciphertext), secret);
 * ```
 */
// deno-lint-ignore require-await
export async function encapsulate<T extends KeyTypeName | MacTypeName>(
  publicKey: AnyKey<T>,
  options?: OperationOptions<T, "encapsulate">,
): Promise<Encapsulation> {
  return execute(planOf("encapsulate", publicKey, options), undefined);
}

/**
 * The secret in a ciphertext from {@linkcode encapsulate}. A changed ciphertext, or one for another
 * key, gives an unrelated secret and no error. The wrong length is `MALFORMED`, and an invalid
 * point in it `INVALID_KEY`.
 */
export function decapsulate<T extends KeyTypeName | MacTypeName>(
  privateKey: AnyKey<T>,
  ciphertext: Uint8Array,
  options?: OperationOptions<T, "decapsulate">,
): Promise<Uint8Array<ArrayBuffer>> {
  return transform("decapsulate", privateKey, ciphertext, "ciphertext", options);
}

/** The provider that carries out `operation` with this key and these options. */
export async function providerOf<T extends KeyTypeName | MacTypeName, O extends OperationName>(
  key: AnyKey<T>,
  operation: O,
  options?: OperationOptions<T, O>,
): Promise<Provider> {
  const names = [
    "sign",
    "verify",
    "verifyRecover",
    "encrypt",
    "decrypt",
    "derive",
    "encapsulate",
    "decapsulate",
  ] as const;
  const plan = planOf(checkChoice(operation ?? null, "operation", names), key, options);
  return (await choose(plan)).provider;
}

// It is async so that a bad argument rejects; an await would only add a turn to the fast path.
// deno-lint-ignore require-await
async function transform(
  operation: OperationName,
  key: unknown,
  input: unknown,
  inputName: string,
  options: unknown,
): Promise<Uint8Array<ArrayBuffer>> {
  const plan = planOf(operation, key, options);
  return execute(plan, inputOf(plan, input, inputName));
}
