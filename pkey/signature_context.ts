import { SealkitError } from "../internal/errors.ts";
import type { OptionValues } from "./controls.ts";
import type { AnyKey, KeyTypeName, MacTypeName } from "./key.ts";
import { typeOf } from "./key_type.ts";
import { sign, verify } from "./operations.ts";
import { type Settings, settingsIn } from "./settings.ts";
import type { SettingsOf } from "./signatures.ts";

/** A key, and the settings with which it signs and verifies. */
export interface SignatureContext<Options> extends Settings<Options> {
  /** {@linkcode sign} with the settings as they are now. */
  sign(data: Uint8Array): Promise<Uint8Array<ArrayBuffer>>;
  /** {@linkcode verify} with those of the settings that concern verifying. */
  verify(signature: Uint8Array, data: Uint8Array): Promise<boolean>;
}

/**
 * A context for signatures, for code that sets options one by one or has to read one back.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { createSignatureContext, generateKey } from "sealkit/pkey";
 *
 * const context = createSignatureContext(await generateKey("EC", { curve: "P-384" }));
 * assert.equal(context.get("digest"), "SHA256");
 * context.setString("digest", "sha384");
 * const data = new Uint8Array(3);
 * assert.ok(await context.verify(await context.sign(data), data));
 * ```
 */
export function createSignatureContext<T extends KeyTypeName | MacTypeName>(
  key: AnyKey<T>,
): SignatureContext<SettingsOf<T, "sign">> {
  const { name, sign: signing, verify: verifying } = typeOf(key);
  if (!signing || !verifying) throw new SealkitError("UNSUPPORTED", `${name} keys cannot sign`);
  const values: OptionValues = {};
  const forVerifying = (): OptionValues =>
    Object.fromEntries(Object.entries(values).filter(([it]) => verifying.options.includes(it)));
  return {
    ...settingsIn(values, signing, signing.defaults?.(key), `${name} sign`),
    sign: (data: Uint8Array) => sign(key, data, { ...values } as never),
    verify: (signature: Uint8Array, data: Uint8Array) =>
      verify(key, signature, data, forVerifying() as never),
  } as SignatureContext<SettingsOf<T, "sign">>;
}
