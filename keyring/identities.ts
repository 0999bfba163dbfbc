// Which keys of a file open.
import type { Bytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { type PrivateKey, privateKeyOf } from "../pkey/key.ts";
import { privateHandles, publicHandles } from "../stream/slots/key_handle.ts";
import { identity, recipient } from "../stream/slots/public_key.ts";
import type { Identity, Recipient } from "../stream/slots/recipient.ts";
import type { Item } from "./items.ts";
import { askingOnce, lockedKey } from "./locked.ts";
import { type IdentitiesOptions, type KeyText, readArguments } from "./options.ts";
import { convertAll } from "./recipients.ts";

type OwnKey = Bytes | Recipient & Identity;
type Options = IdentitiesOptions & { onWarning(message: string): void };

function bothWays(key: PrivateKey): OwnKey {
  const [opens, seals] = [identity(key), recipient(key)];
  const both = Object.freeze({ ...opens, ...seals });
  privateHandles.set(both, privateHandles.get(opens)!);
  publicHandles.set(both, publicHandles.get(seals)!);
  return both;
}

function toKey(item: Item, options: Options): OwnKey {
  const { secret, key, locked, unsupported } = item;
  if (unsupported) throw unsupported;
  if (!locked) return secret ?? bothWays(privateKeyOf(key!));
  const unlock = askingOnce(item, options.passphrase);
  let keys: OwnKey[] | undefined;
  return lockedKey({
    recipient: locked.publicKey && recipient(locked.publicKey),
    async open(signal): Promise<OwnKey[]> {
      const items = await unlock(signal);
      return keys ??= keysOf(items, options);
    },
  });
}

/** Public keys are passed over, and one key that cannot be used does not hide the others. */
function keysOf(items: readonly Item[], options: Options): OwnKey[] {
  const own = items.filter((it) => !it.tagged && !it.certificate && it.key?.kind !== "public");
  if (own.length > 0) {
    return convertAll(own, (it) => toKey(it, options), () => true, options.onWarning);
  }
  throw new SealkitError(
    "INVALID_KEY",
    "the input holds a public key, but opening needs the private key",
  );
}

/** Unlocks what a passphrase that is at hand can. A failure waits only if there is another key. */
async function unlockNow(items: readonly Item[], options: Options): Promise<Item[]> {
  const result: Item[] = [];
  const failures: unknown[] = [];
  for (const item of items) {
    const keep = (error: unknown): Item[] => (failures.push(error), [item]);
    if (!item.locked) result.push(item);
    else result.push(...await askingOnce(item, options.passphrase)(options.signal).catch(keep));
  }
  options.signal?.throwIfAborted();
  const usable = result.some(({ secret, key }) => secret || key?.kind === "private");
  if (failures.length > 0 && !usable) throw failures[0];
  return result;
}

/**
 * Reads the keys that open, as the command's `-k` does: a secret key, or any mix of age identities,
 * OpenSSH keys, PEM and JWKs, or PKCS#12; with or without a passphrase. The result also seals.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseIdentities } from "sealkit/keyring";
 * import { exportKey, generateKey } from "sealkit/pkey";
 * import { openText, sealText } from "sealkit/stream";
 *
 * const file = await exportKey(await generateKey("X25519"), { passphrase: "plum orchard" });
 * const keys = await parseIdentities(file, { passphrase: "plum orchard" });
 * assert.equal(await openText(keys, await sealText(keys, "hello")), "hello");
 * ```
 */
export async function parseIdentities(
  textOrBytes: KeyText,
  options?: IdentitiesOptions,
): Promise<(Uint8Array<ArrayBuffer> | Recipient & Identity)[]> {
  const { items, ...given } = await readArguments(
    textOrBytes,
    options,
    ["passphrase"],
    "parseIdentities",
  );
  const asks = typeof given.passphrase === "function";
  return keysOf(asks ? items : await unlockNow(items, given), given);
}
