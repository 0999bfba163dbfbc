// Reading and writing age files.
import { SealkitError } from "../../internal/errors.ts";
import type { AgeStanza } from "../../stream/age/header.ts";
import { inspectAge } from "../../stream/age/inspect.ts";
import { AgeOpenStream } from "../../stream/age/open_stream.ts";
import type { AgeUnlockOptions } from "../../stream/age/options.ts";
import { AgeSealStream } from "../../stream/age/seal_stream.ts";
import { openAgeSeekable } from "../../stream/age/seekable.ts";
import { HIGHEST_WORK_FACTOR } from "../../stream/age/stanzas/common.ts";
import type { Recipient } from "../../stream/slots/recipient.ts";
import { UsageError } from "../errors.ts";
import type { Format } from "./formats.ts";
import type { OpeningFlags } from "./keys.ts";
import type { Transform } from "../../file/pump.ts";

function describeStanza({ type, args }: AgeStanza): Record<string, unknown> {
  return type === "scrypt" ? { type, workFactor: Number(args[1]) } : { type };
}

export function seal(keys: readonly (Uint8Array | Recipient)[], armor: boolean): Transform {
  try {
    return new AgeSealStream(keys as Recipient[], { armor });
  } catch (error) {
    // A kind of key that age lacks is one more option that it cannot carry.
    const foreign = error instanceof SealkitError &&
      error.code === "UNSUPPORTED";
    throw foreign ? new UsageError(error.message) : error;
  }
}

function limits(flags: OpeningFlags): AgeUnlockOptions {
  return flags["no-cost-limit"] ? { maxWorkFactor: HIGHEST_WORK_FACTOR } : {};
}

export const open: Format["open"] = (keys, flags) => new AgeOpenStream(keys, limits(flags));

export const openRanges: Format["openRanges"] = (keys, source, flags) =>
  openAgeSeekable(keys, source, limits(flags));

export const describe: Format["describe"] = async (stream) => {
  const { version, armored, headerLength, stanzas } = await inspectAge(stream);
  return {
    format: "age",
    version,
    armored,
    cipher: "chacha20-poly1305",
    chunkSize: 65536,
    size: null,
    chunkCount: null,
    headerLength,
    slots: stanzas.map(describeStanza),
  };
};
