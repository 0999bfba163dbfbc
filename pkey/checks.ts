// The checks of key pairs, public keys and parameters.
import { SealkitError } from "../internal/errors.ts";
import { checkOptions } from "../internal/options.ts";
import {
  type AnyKey,
  type KeyParameters,
  type KeyTypeName,
  type MacTypeName,
  parametersOf,
  type PrivateKey,
  privateKeyOf,
  privateMaterial,
  type PublicKey,
  publicKeyOf,
  publicMaterial,
  stateOf,
} from "./key.ts";
import { type Task, typeOf } from "./key_type.ts";
import { type KeyTaskOptions, runTask, TASK_OPTIONS } from "./task.ts";

/** The options of a check of `Key`. */
export interface CheckOptions<Key> extends KeyTaskOptions {
  /** Stands in for the default check. `true` passes; `false`, or a reason as text, fails. */
  check?: (key: Key) => boolean | string | Promise<boolean | string>;
}

async function runCheck<Key>(
  where: string,
  key: Key,
  given: CheckOptions<Key> | undefined,
  standard: (task: Task) => Promise<void>,
): Promise<void> {
  const options = checkOptions(given, ["check", ...TASK_OPTIONS], where);
  const { check } = options;
  if (check === undefined) return await runTask(options, standard);
  if (typeof check !== "function") {
    throw new SealkitError("INVALID_ARGUMENT", "check must be a function");
  }
  const verdict = await runTask(options, () => check(key));
  if (verdict === true) return;
  const reason = typeof verdict === "string" && verdict || "the given check did not return true";
  throw new SealkitError("INVALID_KEY", reason);
}

function nothingToCheck(key: unknown, part: string): SealkitError {
  return new SealkitError("UNSUPPORTED", `${stateOf(key).type.name} keys have no ${part} to check`);
}

/**
 * Checks a key pair in full: its parameters, its public key, its secret, and that they belong
 * together. A failure is `INVALID_KEY`, with the reason as its message.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { checkKey, generateKey } from "sealkit/pkey";
 *
 * const key = await generateKey("EC", { curve: "P-256" });
 * await checkKey(key);
 * const check = () => key.details.bits >= 384 || "too small for this service";
 * await assert.rejects(checkKey(key, { check }), { code: "INVALID_KEY", message: /too small/ });
 * ```
 */
export async function checkKey<T extends KeyTypeName | MacTypeName>(
  key: AnyKey<T>,
  options?: CheckOptions<PrivateKey<T & KeyTypeName>>,
): Promise<void> {
  const { kind, parameters, cryptoKey } = stateOf(key);
  const type = typeOf(key);
  const pair = (kind === "mac" ? key : privateKeyOf(key)) as PrivateKey<T & KeyTypeName>;
  await runCheck("checkKey", pair, options, async (task) => {
    if (!type.checkPrivate) throw nothingToCheck(key, "key pair");
    if (cryptoKey) {
      throw new SealkitError("UNSUPPORTED", "a non-extractable CryptoKey cannot be checked");
    }
    if (parameters) await type.checkParameters?.(stateOf(parameters).material, task);
    await type.checkPublic?.(publicMaterial(pair), task);
    await type.checkPrivate(privateMaterial(pair), publicMaterial(pair), task);
  });
}

/** Checks a public key, but not its parameters. A failure is `INVALID_KEY`, with the reason. */
export async function checkPublicKey<T extends KeyTypeName | MacTypeName>(
  key: AnyKey<T>,
  options?: CheckOptions<PublicKey<T & KeyTypeName>>,
): Promise<void> {
  const type = typeOf(key);
  if (key.kind === "mac") throw nothingToCheck(key, "public key");
  const publicKey = publicKeyOf(key) as PublicKey<T & KeyTypeName>;
  await runCheck("checkPublicKey", publicKey, options, async (task) => {
    if (!type.checkPublic) throw nothingToCheck(key, "public key");
    await type.checkPublic(publicMaterial(publicKey), task);
  });
}

/**
 * Checks parameters, or those of a key. A failure is `INVALID_KEY`, with the reason. A key type
 * without parameters is `UNSUPPORTED`.
 */
export async function checkParameters<T extends KeyTypeName | MacTypeName>(
  key: AnyKey<T>,
  options?: CheckOptions<KeyParameters<T & KeyTypeName>>,
): Promise<void> {
  const parameters = parametersOf(key) as KeyParameters<T & KeyTypeName>;
  const type = typeOf(parameters);
  await runCheck("checkParameters", parameters, options, async (task) => {
    if (!type.checkParameters) throw nothingToCheck(key, "parameters");
    await type.checkParameters(stateOf(parameters).material, task);
  });
}
