// Generation by the name of a key type.
import {
  createContext,
  generateOnce,
  type GenerationContext,
  type Job,
  keyJob,
  keyJobFrom,
  parameterJob,
} from "./context.ts";
import {
  type AnyKey,
  isKey,
  type KeyParameters,
  type KeyTypeName,
  type MacTypeName,
  type PrivateKey,
} from "./key.ts";
import { getKeyType } from "./registry.ts";
import type { GeneratedKey, GenerateOptions, SettingsOf } from "./signatures.ts";

function jobOf(source: unknown): Job {
  return isKey(source) ? keyJobFrom(source) : keyJob(getKeyType(source));
}

/**
 * Generates a key of the named type. A MAC key can be set from raw bytes with the `key` option.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateKey } from "sealkit/pkey";
 *
 * const key = await generateKey("RSA", { bits: 2048, signal: AbortSignal.timeout(60_000) });
 * assert.equal(key.publicKey.details.publicExponent, 65537n);
 * ```
 */
export function generateKey<T extends KeyTypeName | MacTypeName>(
  type: T,
  options?: GenerateOptions<T, "key">,
): Promise<GeneratedKey<T>>;
/** Generates a key from a set of parameters, or from those of another key. */
export function generateKey<T extends KeyTypeName | MacTypeName>(
  parameters: AnyKey<T>,
  options?: GenerateOptions<T, "keyFromParameters">,
): Promise<PrivateKey<T & KeyTypeName>>;
export async function generateKey(source: unknown, options?: object): Promise<unknown> {
  return await generateOnce(jobOf(source), options);
}

/**
 * Generates or looks up the domain parameters of DSA, DH, EC or SM2 keys.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateKey, generateParameters } from "sealkit/pkey";
 *
 * const parameters = await generateParameters("DH", { group: "ffdhe2048" });
 * assert.ok(parameters.equals(await generateKey(parameters)));
 * ```
 */
export async function generateParameters<T extends KeyTypeName>(
  type: T,
  options?: GenerateOptions<T, "parameters">,
): Promise<KeyParameters<T>> {
  return await generateOnce(parameterJob(getKeyType(type)), options);
}

/**
 * A reusable context that generates keys of the named type.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { createKeyContext } from "sealkit/pkey";
 *
 * const context = createKeyContext("EC").setString("ec_paramgen_curve", "P-384");
 * assert.equal(context.get("curve"), "P-384");
 * const [first, second] = [await context.generate(), await context.generate()];
 * assert.ok(!first.publicKey.equals(second));
 * ```
 */
export function createKeyContext<T extends KeyTypeName | MacTypeName>(
  type: T,
): GenerationContext<SettingsOf<T, "key">, GeneratedKey<T>>;
/** A reusable context that generates keys from a set of parameters, or from those of a key. */
export function createKeyContext<T extends KeyTypeName | MacTypeName>(
  parameters: AnyKey<T>,
): GenerationContext<SettingsOf<T, "keyFromParameters">, PrivateKey<T & KeyTypeName>>;
export function createKeyContext(source: unknown): unknown {
  return createContext(jobOf(source));
}

/** A reusable context that generates parameters of the named type. */
export function createParameterContext<T extends KeyTypeName>(
  type: T,
): GenerationContext<SettingsOf<T, "parameters">, KeyParameters<T>> {
  return createContext(parameterJob(getKeyType(type)));
}
