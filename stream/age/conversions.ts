// Writing and reading the age format: the header, then the chunks.
import { TAG_LENGTH } from "../../aead/primitive.ts";
import { checkFlag, checkInteger } from "../../internal/options.ts";
import type { Stage } from "../engine/chunk_engine.ts";
import type { Conversion } from "../engine/conversion.ts";
import { MAX_SIZE, progressReporter } from "../engine/options.ts";
import type { OpenKeys, Recipient } from "../slots/recipient.ts";
import { armoredSize, ArmorEncoder } from "./armor.ts";
import { ageOpener, agePayloadLength, agePlaintextLength, ageSealer } from "./chunks.ts";
import { lockAge, unlockAge } from "./envelope.ts";
import { type AgeHeader, describeHeader } from "./header.ts";
import { afterAgeHeader } from "./intake.ts";
import { checkAgeIdentities, checkAgeRecipients } from "./keys.ts";
import { type AgeOpenOptions, type AgeSealOptions, checkAgeOptions } from "./options.ts";

/**
 * Seals to `keys`. Bad arguments throw here, and name the call `where`. `size` is the input's
 * length, unless the options state one.
 */
export function ageSealing(
  keys: Recipient | readonly Recipient[],
  options?: AgeSealOptions,
  extras: { where?: string; size?: number } = {},
): Conversion<undefined> {
  const known = ["armor", "size", "workFactor", "onProgress"] as const;
  const given = checkAgeOptions(options, known, extras.where ?? "AgeSealStream");
  const armor = checkFlag(given.armor, "armor");
  const { size = extras.size, onProgress, signal, provider } = given;
  if (size !== undefined) checkInteger(size, "size", 0, MAX_SIZE);
  const wrappers = checkAgeRecipients(keys, given.workFactor);
  return {
    signal,
    size,
    async start(begin, { signal }): Promise<Stage> {
      const { bytes, cipher } = await lockAge(wrappers, { signal, provider });
      const encoder = armor ? new ArmorEncoder() : undefined;
      const { length } = bytes;
      const binaryLength = (size: number): number => length + agePayloadLength(size);
      return begin({
        header: undefined,
        head: encoder ? encoder.encode(bytes) : bytes,
        cipher,
        codec: ageSealer(cipher, size, encoder),
        onChunk: progressReporter(onProgress, size, 0),
        outputLength: armor ? (size) => armoredSize(binaryLength(size)) : binaryLength,
      });
    },
  };
}

/** Opens with one of `keys`. Bad arguments throw here, and name the call `where`. */
export function ageOpening(
  keys: OpenKeys,
  options?: AgeOpenOptions,
  where: string = "AgeOpenStream",
): Conversion<AgeHeader> {
  const given = checkAgeOptions(options, ["maxWorkFactor", "onProgress"], where);
  const unwrappers = checkAgeIdentities(keys, given.maxWorkFactor);
  const { provider, onProgress, signal } = given;
  return {
    signal,
    start: (begin, { signal }) =>
      afterAgeHeader(async (header, armored) => {
        const cipher = await unlockAge(unwrappers, header, { signal, provider });
        return begin({
          header: describeHeader(header, armored),
          cipher,
          codec: ageOpener(cipher),
          onChunk: progressReporter(onProgress, undefined, TAG_LENGTH),
          outputLength: armored
            ? undefined
            : (length) => agePlaintextLength(length - header.length),
        });
      }),
  };
}
