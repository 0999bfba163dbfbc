// From a file of keys to the text that others seal to.
import { SealkitError } from "../internal/errors.ts";
import { exportKey } from "../pkey/encoding/mod.ts";
import { type PublicKey, publicKeyOf } from "../pkey/key.ts";
import type { Item } from "./items.ts";
import { type IdentitiesOptions, type KeyText, readArguments } from "./options.ts";
import { convertAll, ownItems } from "./recipients.ts";

function publicHalf({ key, unsupported }: Item): PublicKey {
  if (key) return publicKeyOf(key);
  throw unsupported ?? new SealkitError("INVALID_KEY", "a secret key has no public half");
}

async function shortest(key: PublicKey): Promise<string> {
  return await exportKey(key, { format: "age" })
    .catch(() => exportKey(key, { format: "ssh" }))
    .catch(async () => (await exportKey(key)).trimEnd());
}

/**
 * The recipient of each key in a file, as `keygen -y` prints it: age's string, or else SSH's line,
 * or else PEM.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { formatRecipients } from "sealkit/keyring";
 * import { exportKey, generateKey } from "sealkit/pkey";
 *
 * const [text] = await formatRecipients(await exportKey(await generateKey("X25519")));
 * assert.match(text, /^age1/);
 * ```
 */
export async function formatRecipients(
  textOrBytes: KeyText,
  options?: IdentitiesOptions,
): Promise<string[]> {
  const { items, ...given } = await readArguments(
    textOrBytes,
    options,
    ["passphrase"],
    "formatRecipients",
  );
  const own = await ownItems(items, given);
  const isRepeated = ({ key }: Item): boolean =>
    key?.kind === "public" && own.some((it) => it.key?.kind === "private" && key.equals(it.key));
  const keys = own.filter((item) => !item.tagged && !isRepeated(item));
  if (keys.length === 0) throw new SealkitError("INVALID_KEY", "the input holds no private key");
  return await Promise.all(convertAll(keys, publicHalf, () => true, given.onWarning).map(shortest));
}
