import {
  type Bytes,
  concatBytes,
  randomBytes,
  typeName,
  utf8,
  viewOf,
  wipe,
} from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger, checkOptions } from "../../internal/options.ts";
import { argon2id } from "../../kdf/argon2.ts";
import {
  type Identity,
  passphrases,
  type Recipient,
  type Slot,
  type SlotOptions,
} from "./recipient.ts";
import { unwrapFileKey, wrapFileKey, type WrapInput } from "./secret_key.ts";

/** The cost of Argon2id when sealing, and the most that opening will spend on a header's word. */
export interface PassphraseOptions {
  /** KiB of memory; 65,536 by default. */
  memory?: number;
  /** Passes over the memory; 3 by default. */
  passes?: number;
  /** Lanes; 4 by default. */
  lanes?: number;
  /**
   * The most **KiB** to open with; by default 262,144, or `memory` if that is more. If given, it
   * binds age files too. The option of this name in `sealkit/kdf` counts bytes instead.
   */
  maxMemory?: number;
  /** The most passes to open with; by default 10, or `passes` if that is more. */
  maxPasses?: number;
  /** The most lanes to open with; by default 16, or `lanes` if that is more. */
  maxLanes?: number;
}

interface Cost {
  memory: number;
  passes: number;
  lanes: number;
}

const U32_MAX = 2 ** 32 - 1;
const SALT_START = 9;
const SALT_END = 25;

function readCost(body: Uint8Array, limits: Cost): Cost {
  const view = viewOf(body);
  const cost = { memory: view.getUint32(0), passes: view.getUint32(4), lanes: body[8] };
  if (cost.passes === 0 || cost.lanes === 0 || cost.memory < 8 * cost.lanes) {
    throw new SealkitError("MALFORMED", "the passphrase slot has an impossible Argon2id cost");
  }
  const rows = [
    ["memory", "KiB of memory", "maxMemory"],
    ["passes", "passes", "maxPasses"],
    ["lanes", "lanes", "maxLanes"],
  ] as const;
  for (const [name, unit, option] of rows) {
    if (cost[name] <= limits[name]) continue;
    throw new SealkitError(
      "LIMIT_EXCEEDED",
      `the passphrase slot asks for ${cost[name]} ${unit}, past the limit of ${limits[name]}; ` +
        `raise ${option} if you trust the file`,
    );
  }
  return cost;
}

async function stretch<T>(
  text: string,
  salt: Bytes,
  cost: Cost,
  signal: AbortSignal | undefined,
  use: (input: WrapInput) => Promise<T>,
): Promise<T> {
  const password = utf8(text.normalize("NFC"));
  let secret: Bytes | undefined;
  try {
    // The cost has met this module's limits, which replace the KDF's own.
    const maxMemory = cost.memory * 1024;
    secret = await argon2id({ password, salt, ...cost, maxMemory, length: 32, signal });
    return await use({ type: "argon2id", secret, salt });
  } finally {
    wipe(password, secret);
  }
}

/**
 * A passphrase, to seal or open with. It is stretched with Argon2id. `é` is the same whether it is
 * typed as one code point or two; nothing is trimmed.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { open, passphrase, seal } from "sealkit/stream";
 *
 * const sealed = await seal(passphrase("correct horse"), new Uint8Array([1, 2, 3]));
 * assert.deepEqual(await open(passphrase("correct horse"), sealed), new Uint8Array([1, 2, 3]));
 * ```
 */
export function passphrase(text: string, options?: PassphraseOptions): Recipient & Identity {
  const given = checkOptions(
    options,
    ["memory", "passes", "lanes", "maxMemory", "maxPasses", "maxLanes"],
    "passphrase",
  );
  if (typeof text !== "string") {
    throw new SealkitError("INVALID_ARGUMENT", `a passphrase is a string, not ${typeName(text)}`);
  }
  if (text === "") throw new SealkitError("INVALID_ARGUMENT", "the passphrase is empty");
  const lanes = checkInteger(given.lanes ?? 4, "lanes", 1, 255);
  const memory = checkInteger(given.memory ?? 65536, "memory", 8 * lanes, U32_MAX);
  const passes = checkInteger(given.passes ?? 3, "passes", 1, U32_MAX);
  const limits: Cost = {
    memory: checkInteger(given.maxMemory ?? Math.max(memory, 262144), "maxMemory"),
    passes: checkInteger(given.maxPasses ?? Math.max(passes, 10), "maxPasses"),
    lanes: checkInteger(given.maxLanes ?? Math.max(lanes, 16), "maxLanes"),
  };
  const key = Object.freeze({
    async wrap(fileKey: Bytes, options?: SlotOptions): Promise<Slot> {
      const head = new Uint8Array(SALT_START);
      viewOf(head).setUint32(0, memory);
      viewOf(head).setUint32(4, passes);
      head[8] = lanes;
      const salt = randomBytes(SALT_END - SALT_START);
      const wrapped = await stretch(
        text,
        salt,
        { memory, passes, lanes },
        options?.signal,
        (input) => wrapFileKey(input, fileKey),
      );
      return { type: "argon2id", body: concatBytes(head, salt, ...wrapped) };
    },
    async unwrap({ type, body }: Slot, options?: SlotOptions): Promise<Bytes | undefined> {
      if (type !== "argon2id") return undefined;
      const copy = new Uint8Array(body);
      return await stretch(
        text,
        copy.subarray(SALT_START, SALT_END),
        readCost(body, limits),
        options?.signal,
        (input) => unwrapFileKey(input, copy.subarray(SALT_END)),
      );
    },
  });
  passphrases.set(key, { ...given, text });
  return key;
}
