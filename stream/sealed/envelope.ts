// From a caller's keys to a header and a payload key, and back.
import {
  type Bytes,
  concatBytes,
  copyBytes,
  equalBytes,
  isBytes,
  label,
  wipe,
} from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { abortable, nextTurn, type Pacer } from "../../internal/pacer.ts";
import {
  encodeHeader,
  FIXED_LENGTHS,
  type Header,
  type HeaderFields,
  KEYED_LENGTH,
  MAC_LENGTH,
  MAX_SLOTS,
  PAD,
  padSlots,
  parseHeader,
} from "./header.ts";
import { attempts, inRounds } from "../slots/locked.ts";
import { STREAM_SHA256 } from "../slots/primitives.ts";
import type { KeyTask } from "../engine/key_task.ts";
import {
  type CheckedKey,
  checkKeys,
  checkMix,
  type Identity,
  passphrases,
  type Recipient,
  type Slot,
  slotPacer,
} from "../slots/recipient.ts";
import { unwrapWithSecretKey, wrapForSecretKey } from "../slots/secret_key.ts";

/** What locking and unlocking need besides the keys. */
export interface EnvelopeOptions {
  context: Bytes;
  task: KeyTask;
  /** The length to pad a header to, given the least that it can have. */
  padTo?: (length: number) => number;
}

/** A header that has been verified, and the secrets behind it, which the receiver wipes. */
export interface Unlocked {
  header: Header;
  fileKey: Bytes;
  payloadKey: Bytes;
}

const STANDARD_TYPES = ["key", "argon2id", "hpke", "rsa-oaep"];

/** The digest of an empty context. */
let noContext: Bytes | undefined;

async function deriveKeys(
  fileKey: Bytes,
  header: Bytes,
  context: Bytes,
): Promise<[mac: Bytes, payload: Bytes]> {
  const { digest, hkdf, hmac } = STREAM_SHA256;
  const info = concatBytes(label("sealkit/v1/keys"), header.subarray(0, KEYED_LENGTH));
  const salt = context.length > 0 ? await digest(context) : noContext ??= await digest(context);
  const keys = await hkdf(fileKey, salt, info, 64);
  const [macKey, payloadKey] = [keys.slice(0, 32), keys.slice(32)];
  const mac = await hmac(macKey, header.subarray(0, -MAC_LENGTH));
  wipe(keys, macKey);
  return [mac, payloadKey];
}

/** Checks the keys that a stream is to be sealed to. */
export function checkRecipients(keys: unknown): CheckedKey<Recipient>[] {
  const recipients = checkKeys<Recipient>(keys, "wrap");
  checkMix(recipients);
  if (recipients.filter((key) => passphrases.has(key)).length > 1) {
    throw new SealkitError("INVALID_ARGUMENT", "a stream cannot have more than one passphrase");
  }
  if (recipients.length <= MAX_SLOTS) return recipients;
  throw new SealkitError(
    "LIMIT_EXCEEDED",
    `a stream has at most ${MAX_SLOTS} recipients, not ${recipients.length}`,
  );
}

/** The type and length of the slot that a key will get, where that is known beforehand. */
export function knownSlot(key: CheckedKey<Recipient>): [string, number] | undefined {
  const type = isBytes(key) ? "key" : passphrases.has(key) ? "argon2id" : undefined;
  return type && [type, FIXED_LENGTHS[type]];
}

async function wrapFor(recipient: Recipient, fileKey: Bytes, signal: AbortSignal): Promise<Slot> {
  const copy = fileKey.slice();
  try {
    const slot = await recipient.wrap(copy, { signal });
    const type = slot?.type;
    if (typeof type !== "string" || !(type.includes("/") || STANDARD_TYPES.includes(type))) {
      throw new SealkitError(
        "INVALID_ARGUMENT",
        'wrap() must return { type, body }, with a "/" in the type, as in "example.com/kms"',
      );
    }
    return { type, body: copyBytes(slot.body, "a slot's body") };
  } finally {
    wipe(copy);
  }
}

/** Makes every slot. Key services work side by side, and arithmetic leaves timers their turn. */
async function wrapAll(
  recipients: readonly CheckedKey<Recipient>[],
  fileKey: Bytes,
  task: KeyTask,
): Promise<Slot[]> {
  const pacer = slotPacer();
  const slots: (Slot | Promise<Slot>)[] = [];
  for (const recipient of recipients) {
    if (slots.length > 0 && pacer.due) await pacer.pause();
    task.throwIfAborted();
    if (isBytes(recipient)) {
      slots.push(await wrapForSecretKey(recipient, fileKey, task.brief));
      continue;
    }
    const stoppable = abortable(wrapFor(recipient, fileKey, task.signal), task.signal);
    // Its failure is met below, unless another comes first.
    stoppable.catch(() => {});
    if (slots.push(stoppable) < recipients.length) await Promise.race([stoppable, nextTurn()]);
  }
  return await Promise.all(slots);
}

/** Writes the header that gives `fileKey` to each recipient, and derives the payload key. */
export async function lock(
  recipients: readonly CheckedKey<Recipient>[],
  fileKey: Bytes,
  fields: HeaderFields,
  { context, task, padTo }: EnvelopeOptions,
): Promise<{ bytes: Bytes; payloadKey: Bytes }> {
  const slots = await wrapAll(recipients, fileKey, task);
  // A stream that fails meanwhile wipes its secret keys, and a slot may be made from the zeros.
  task.throwIfAborted();
  const bytes = encodeHeader(fields, padTo ? [...slots, ...padSlots(fields, slots, padTo)] : slots);
  const [mac, payloadKey] = await deriveKeys(fileKey, bytes, context);
  bytes.set(mac, bytes.length - MAC_LENGTH);
  return { bytes, payloadKey };
}

async function unwrapWith(
  identity: CheckedKey<Identity>,
  { type, body }: Slot,
  task: KeyTask,
): Promise<Bytes | undefined> {
  if (isBytes(identity)) return await unwrapWithSecretKey(identity, { type, body }, task.brief);
  const { signal } = task;
  const slot = { type, body: new Uint8Array(body) };
  const fileKey = await abortable(Promise.resolve(identity.unwrap(slot, { signal })), signal);
  if (fileKey === undefined || fileKey === null) return undefined;
  const copy = copyBytes(fileKey, "the result of unwrap()");
  return copy.length === 32 ? copy : undefined;
}

/** Finds the file key with one of `identities`, and verifies the header with it. */
export async function unlock(
  identities: readonly CheckedKey<Identity>[],
  bytes: Bytes,
  { context, task }: EnvelopeOptions,
): Promise<Unlocked> {
  const header = parseHeader(bytes);
  // A passphrase is slow by design, so it is tried last.
  const slots = [...header.slots].sort((a, b) =>
    +(a.type === "argon2id") - +(b.type === "argon2id")
  );
  const errors: unknown[] = [];
  let unwrapped = false;
  let pacer: Pacer | undefined;
  // A wrong context is no reason to ask for a key's passphrase.
  for (const [slot, identity] of attempts(inRounds(identities), slots, () => unwrapped)) {
    if (pacer?.due) await pacer.pause();
    task.throwIfAborted();
    // One key service being down must not hide another key that fits.
    const fileKey = await unwrapWith(identity, slot, task).catch((e) => void errors.push(e));
    task.throwIfAborted();
    pacer ??= slotPacer();
    if (!fileKey) continue;
    const [mac, payloadKey] = await deriveKeys(fileKey, bytes, context);
    if (equalBytes(mac, bytes.subarray(-MAC_LENGTH))) return { header, fileKey, payloadKey };
    wipe(fileKey, payloadKey);
    unwrapped = true;
  }
  if (unwrapped) {
    throw new SealkitError(
      "AUTH_FAILED",
      "the key fits, but the header does not authenticate: the context is wrong, or the header " +
        "is damaged",
    );
  }
  if (errors.length > 0) throw errors[0];
  const types = [...new Set(header.slots.map((slot) => slot.type))].filter((type) => type !== PAD)
    .slice(0, 8).join(", ");
  throw new SealkitError(
    "NO_MATCHING_KEY",
    `wrong key or passphrase: none of those given fits a slot of this stream (${types})`,
  );
}
