// Keys under a passphrase, which is asked for once they are needed.
import { type Bytes, isBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { abortable } from "../internal/pacer.ts";
import { passphraseRequired, wrongPassphrase } from "../pkey/encoding/forms.ts";
import { publicHandles } from "../stream/slots/key_handle.ts";
import { type Lock, locks } from "../stream/slots/locked.ts";
import { mayFit } from "../stream/slots/public_key.ts";
import type { Identity, Recipient, Slot, SlotOptions } from "../stream/slots/recipient.ts";
import { unwrapWithSecretKey } from "../stream/slots/secret_key.ts";
import { atLine, type Item, type Locked } from "./items.ts";
import type { IdentitiesOptions } from "./options.ts";

type Source = IdentitiesOptions["passphrase"];

async function tryEach(locked: Locked, source: Source, signal?: AbortSignal): Promise<Item[]> {
  const texts = [(typeof source === "function" ? await source() : source) ?? []].flat();
  if (texts.length === 0) throw passphraseRequired();
  if (texts.some((text) => typeof text !== "string")) {
    throw new SealkitError("INVALID_ARGUMENT", "a passphrase must be a string");
  }
  for (const text of texts.filter(Boolean)) {
    const items = await locked.unlock(text, signal).catch((error) => {
      if (error?.code !== "AUTH_FAILED") throw error;
    });
    if (items?.some((item) => item.locked)) {
      throw new SealkitError("UNSUPPORTED", "the protected key file holds another encrypted key");
    }
    if (items) return items;
  }
  throw wrongPassphrase();
}

/**
 * The step that unlocks an item. Its outcome is kept, so that nobody is asked again for each slot or
 * each file. Only a stop by the signal is forgotten.
 */
export function askingOnce(
  { locked, line }: Item,
  source: Source,
): (signal?: AbortSignal) => Promise<Item[]> {
  let outcome: Promise<Item[]> | undefined;
  let stopper: AbortSignal | undefined;
  const start = (signal?: AbortSignal): Promise<Item[]> => {
    stopper = signal;
    return tryEach(locked!, source, signal).then(
      (items) => (stopper = undefined, items.map((item) => ({ ...item, line }))),
      (error) => {
        if (!signal?.aborted) stopper = undefined;
        throw atLine(line, error);
      },
    );
  };
  return async function unlock(signal): Promise<Item[]> {
    const awaited = outcome ??= start(signal);
    try {
      return await abortable(awaited, signal);
    } catch (error) {
      // The stream that began the work has gone, and this one has to do it itself.
      if (signal?.aborted || outcome === awaited && !stopper?.aborted) throw error;
      if (outcome === awaited) outcome = undefined;
      return await unlock(signal);
    }
  };
}

/** The one key that stands for all behind `lock`. It seals only if their public key is known. */
export function lockedKey(lock: Lock): Recipient & Identity {
  const recipient = lock.recipient as Recipient | undefined;
  const key = Object.freeze({
    wrap(): never {
      throw new SealkitError("INVALID_ARGUMENT", "to seal to this key, unlock it with a string");
    },
    ...recipient,
    async unwrap(slot: Slot, { signal }: SlotOptions): Promise<Uint8Array | undefined> {
      const wanted = recipient ? mayFit(recipient, slot) : /^(key|hpke|rsa-oaep)$/.test(slot.type);
      for (const inner of wanted ? await lock.open(signal) : []) {
        const fileKey = isBytes(inner)
          ? await unwrapWithSecretKey(inner as Bytes, slot)
          : await inner.unwrap(slot, { signal });
        if (fileKey) return fileKey;
      }
    },
  });
  locks.set(key, lock);
  if (recipient) publicHandles.set(key, publicHandles.get(recipient)!);
  return key;
}
