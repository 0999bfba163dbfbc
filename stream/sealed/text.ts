// Strings in and out: the sealed format in base64url, for a database column, a cookie or a URL.
import { base64urlnopad } from "@scure/base";
import { typeName, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { OpenOptions } from "../engine/options.ts";
import { convertWhole } from "../engine/whole.ts";
import type { OpenKeys, SealKeys } from "../slots/recipient.ts";
import { opening } from "./opening.ts";
import { sealing, type SealOptions } from "./sealing.ts";

function checkString(value: unknown, name: string, otherwise: string): void {
  if (typeof value === "string") return;
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `${name} must be a string, not ${typeName(value)}; ${otherwise} takes bytes`,
  );
}

function decodeToken(token: string): Uint8Array {
  try {
    return base64urlnopad.decode(token);
  } catch {
    const at = token.search(/[^\w-]/);
    const found = /\s/.test(token[at]) ? "white space" : "a character that base64url lacks";
    const problem = at < 0
      ? "it is cut short or damaged at its end"
      : `it has ${found} at index ${at}`;
    throw new SealkitError("MALFORMED", `this is not a token from sealText: ${problem}`);
  }
}

/**
 * Seals a string, and returns the sealed format in base64url without padding. A string with a lone
 * surrogate is refused, since it would not come back the same.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateSecretKey, openText, sealText } from "sealkit/stream";
 *
 * const key = generateSecretKey();
 * const token = await sealText(key, "a@example.com", { context: "users/7/email" });
 * assert.equal(await openText(key, token, { context: "users/7/email" }), "a@example.com");
 * ```
 */
export async function sealText(
  keys: SealKeys,
  text: string,
  options?: SealOptions,
): Promise<string> {
  checkString(text, "text", "seal");
  return base64urlnopad.encode(
    await convertWhole(
      text,
      "plaintext",
      (size) => sealing(keys, options, { where: "sealText", size }),
    ),
  );
}

/** Opens what {@linkcode sealText} returned, to exactly the string that it was given. */
export async function openText(
  keys: OpenKeys,
  token: string,
  options?: OpenOptions,
): Promise<string> {
  checkString(token, "token", "open");
  const sealed = decodeToken(token);
  const bytes = await convertWhole(sealed, "sealed", () => opening(keys, options, "openText"));
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new SealkitError("MALFORMED", "the plaintext is not UTF-8 text; open gives its bytes");
  } finally {
    wipe(bytes);
  }
}
