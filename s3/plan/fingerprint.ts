// A resumed upload keeps the header that it began with, so it must not pass for one to other keys.
import { hex } from "@scure/base";
import { type Bytes, equalBytes, isBytes, utf8, wipe } from "../../internal/bytes.ts";
import { hmacSha256 } from "../../kdf/hkdf_sha256.ts";
import { unlock } from "../../stream/sealed/envelope.ts";
import { publicHandles } from "../../stream/slots/key_handle.ts";
import { keyTask } from "../../stream/engine/key_task.ts";
import {
  type CheckedKey,
  type Identity,
  passphrases,
  type Recipient,
} from "../../stream/slots/recipient.ts";
import type { PlanContents } from "./plan.ts";

/** A passphrase is only counted: a quick hash of it would help to guess it. */
async function describe(key: CheckedKey<Recipient>): Promise<string> {
  if (isBytes(key)) return hex.encode(key);
  const handle = publicHandles.get(key);
  if (!handle) return passphrases.has(key) ? "passphrase" : "custom";
  const { exportKey } = await import("../../pkey/encoding/mod.ts");
  return hex.encode(await exportKey(await handle.load(), { format: "der" }));
}

export async function fingerprintOf(
  payloadKey: Bytes,
  recipients: readonly CheckedKey<Recipient>[],
  context: Bytes,
): Promise<Bytes> {
  const keys = (await Promise.all(recipients.map(describe))).sort();
  return hmacSha256(payloadKey, utf8(["sealkit/plan", hex.encode(context), ...keys].join("\n")));
}

/** Whether the plan was made for these keys and this context. Custom recipients are only counted. */
export async function isMadeFor(
  { payloadKey, fingerprint, header }: PlanContents,
  recipients: readonly CheckedKey<Recipient>[],
  context: Bytes,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  if (!equalBytes(await fingerprintOf(payloadKey, recipients, context), fingerprint)) return false;
  const typed = recipients.filter((key) => passphrases.has(key)) as unknown as Identity[];
  if (typed.length === 0) return true;
  try {
    const found = await unlock(typed, header, { context, task: keyTask(signal) });
    wipe(found.fileKey, found.payloadKey);
    return true;
  } catch (error) {
    if ((error as { code?: string }).code === "NO_MATCHING_KEY") return false;
    throw error;
  }
}
