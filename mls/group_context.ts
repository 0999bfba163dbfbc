// The GroupContext (RFC 9420, section 8.1), which every member's signature covers.
import {
  type Bytes,
  checkBytes,
  concatBytes,
  copyBytes,
  isBytes,
  joinBytes,
  typeName,
} from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkInteger, checkOptions } from "../internal/options.ts";
import { Reader, uint16, uint64, vector } from "./codec.ts";
import { MLS_10 } from "./framing.ts";
import { skipCredential } from "./handshake.ts";
import type { MlsGroupContext } from "./types.ts";

/** An encoded `GroupContext`, and the fields of it that message protection reads. */
export interface GroupContext {
  readonly encoded: Bytes;
  readonly cipherSuite: number;
  readonly groupId: Bytes;
  readonly epoch: bigint;
  /** The data of the `external_senders` extension, if there is one. */
  readonly externalSenders?: Bytes;
}

const EXTERNAL_SENDERS = 5;

function checkEpoch(epoch: unknown): bigint {
  if (typeof epoch !== "bigint") return BigInt(checkInteger(epoch, "epoch"));
  if (BigInt.asUintN(64, epoch) === epoch) return epoch;
  throw new SealkitError("INVALID_ARGUMENT", `epoch must be from 0 to 2^64 - 1, not ${epoch}`);
}

function encodeFields(input: MlsGroupContext): Bytes {
  if (typeof input !== "object" || input === null) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      `groupContext must be a Uint8Array or an object, not ${typeName(input)}`,
    );
  }
  const { extensions = [], ...fields } = checkOptions(
    input,
    ["cipherSuite", "groupId", "epoch", "treeHash", "confirmedTranscriptHash", "extensions"],
    "groupContext",
  );
  if (!Array.isArray(extensions)) {
    throw new SealkitError("INVALID_ARGUMENT", "extensions must be an array of { type, data }");
  }
  return concatBytes(
    uint16(MLS_10),
    uint16(checkInteger(fields.cipherSuite, "cipherSuite", 0, 0xffff)),
    vector(checkBytes(fields.groupId, "groupId")),
    uint64(checkEpoch(fields.epoch)),
    vector(checkBytes(fields.treeHash, "treeHash")),
    vector(checkBytes(fields.confirmedTranscriptHash, "confirmedTranscriptHash")),
    vector(joinBytes(Array.from(extensions, (extension) =>
      concatBytes(
        uint16(checkInteger(extension?.type, "an extension's type", 0, 0xffff)),
        vector(checkBytes(extension.data, "an extension's data")),
      )))),
  );
}

/** Checks and copies a group context, given encoded or as fields. */
export function parseGroupContext(input: Uint8Array | MlsGroupContext): GroupContext {
  const encoded = isBytes(input) ? copyBytes(input, "groupContext") : encodeFields(input);
  const reader = new Reader(encoded, "the group context");
  const version = reader.uint16();
  if (version !== MLS_10) throw reader.unsupported("protocol version", version);
  const cipherSuite = reader.uint16();
  const groupId = reader.vector();
  const epoch = reader.uint64();
  reader.skipVector(); // tree_hash
  reader.skipVector(); // confirmed_transcript_hash
  let externalSenders: Bytes | undefined;
  reader.list(() => {
    const type = reader.uint16();
    const data = reader.vector();
    if (type === EXTERNAL_SENDERS) externalSenders ??= data;
  });
  reader.finish();
  return { encoded, cipherSuite, groupId, epoch, externalSenders };
}

/** The signature keys of the group's external senders, in order (section 12.1.8.1). */
export function externalSenderKeys({ externalSenders }: GroupContext): Bytes[] {
  const keys: Bytes[] = [];
  if (!externalSenders) return keys;
  const reader = new Reader(externalSenders, "the group's external_senders extension");
  reader.list(() => {
    keys.push(reader.vector());
    skipCredential(reader);
  });
  reader.finish();
  return keys;
}
