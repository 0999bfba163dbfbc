import { checkOptions } from "../internal/options.ts";
import { parseMessage } from "./framing.ts";
import { checkLimits } from "./limits.ts";
import type { MlsContentType, MlsWireFormat } from "./types.ts";

/** What a message shows to someone without keys. **Anyone could have written any of it.** */
export interface MlsUnverifiedHeader {
  /** Whether the message claims to be encrypted. */
  readonly wireFormat: MlsWireFormat;
  /** The group that it claims to be for. */
  readonly groupId: Uint8Array<ArrayBuffer>;
  /** The epoch that it claims to be for. */
  readonly epoch: bigint;
  /** What it claims to hold. */
  readonly contentType: MlsContentType;
  /** Its `authenticated_data`, which only a member can verify. It may be empty. */
  readonly authenticatedData: Uint8Array<ArrayBuffer>;
}

/**
 * Reads the clear fields of an encoded `MLSMessage`, as a delivery server does. It needs no key, and
 * **it verifies nothing** but the syntax: route on the result, but grant nothing because of it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { readUnverifiedMlsHeader } from "sealkit/mls";
 *
 * // A forgery for group 07 in epoch 3, with the authenticated data 2a and no ciphertext at all.
 * const forged = Uint8Array.of(0, 1, 0, 2, 1, 7, 0, 0, 0, 0, 0, 0, 0, 3, 1, 1, 42, 0, 0);
 * const header = await readUnverifiedMlsHeader(forged);
 * assert.equal(header.epoch, 3n);
 * assert.deepEqual(header.authenticatedData, Uint8Array.of(42));
 * ```
 *
 * @param message The encoded message.
 * @param options `maxMessageSize` is the most bytes accepted. Default 16 MiB, up to 512 MiB.
 */
// deno-lint-ignore require-await -- failures reject, as those of every other operation do
export async function readUnverifiedMlsHeader(
  message: Uint8Array,
  options?: { maxMessageSize?: number },
): Promise<MlsUnverifiedHeader> {
  const limits = checkLimits(checkOptions(options, ["maxMessageSize"], "readUnverifiedMlsHeader"));
  const parsed = parseMessage(message, limits.maxMessageSize);
  return {
    wireFormat: parsed.wireFormat,
    groupId: parsed.groupId.slice(),
    epoch: parsed.epoch,
    contentType: parsed.contentType,
    authenticatedData: parsed.authenticatedData.slice(),
  };
}
