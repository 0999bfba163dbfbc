// The saved form of an epoch; docs/mls.md gives the layout. Every later release must read version 1.
import { sha256 } from "@noble/hashes/sha2.js";
import {
  type Bytes,
  checkBytes,
  EMPTY,
  equalBytes,
  joinBytes,
  utf8,
  wipe,
} from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { lengthHeader, Reader, uint32, uint64, uint8, vector } from "./codec.ts";
import { parseGroupContext } from "./group_context.ts";
import { checkLimits, type Limits, MAX_MEMBERS } from "./limits.ts";
import type { Leaf, Ratchet, TreeSecrets } from "./secret_tree.ts";
import type { EpochState } from "./state.ts";
import { getSuite, type Suite } from "./suites.ts";
import { leafCount, nodeCount } from "./tree_math.ts";

const MAGIC = "sealkit-mls";
const VERSION = 1;
const CHECKSUM_LENGTH = 32;

/** A vector of structures, left in pieces so that no stray copy of a secret is made. */
function list<T>(items: Iterable<T>, encode: (item: T) => Bytes[]): Bytes[] {
  const parts = [...items].flatMap(encode);
  return [lengthHeader(parts.reduce((sum, part) => sum + part.length, 0))].concat(parts);
}

function encodeRatchet({ generation, secret, skipped }: Ratchet): Bytes[] {
  return [uint64(BigInt(generation)), secret].concat(
    list(skipped, ([generation, { key, nonce }]) => [uint32(generation), key, nonce]),
  );
}

/** Encodes everything but the private signature key. */
export function encodeState(state: EpochState): Bytes {
  const { limits, secrets } = state;
  const saved = joinBytes([
    utf8(MAGIC),
    uint8(VERSION),
    vector(state.context.encoded),
    uint32(limits.reorderWindow),
    uint32(limits.maxSkippedGenerations),
    uint32(limits.maxMessageSize),
    state.senderDataSecret,
    state.membershipKey,
    ...list(state.members, (key) => [vector(key ?? EMPTY)]),
    ...list(secrets.nodes, ([node, secret]) => [uint32(node), secret]),
    ...list(secrets.leaves, ([leafIndex, { handshake, application }]) => [
      uint32(leafIndex),
      ...encodeRatchet(handshake),
      ...encodeRatchet(application),
    ]),
    new Uint8Array(CHECKSUM_LENGTH),
  ]);
  saved.set(sha256(saved.subarray(0, -CHECKSUM_LENGTH)), saved.length - CHECKSUM_LENGTH);
  return saved;
}

function readRatchet(reader: Reader, suite: Suite): Ratchet {
  const ratchet: Ratchet = {
    generation: Number(reader.uint64()),
    secret: reader.bytes(suite.hashLength).slice(),
    skipped: new Map(),
  };
  if (ratchet.generation > 2 ** 32) throw reader.malformed("has a generation past 2^32");
  let previous = -1;
  reader.list(() => {
    const generation = reader.uint32();
    if (generation <= previous || generation >= ratchet.generation) {
      throw reader.malformed("has a skipped generation out of order");
    }
    previous = generation;
    const key = reader.bytes(suite.aead.keyLength).slice();
    ratchet.skipped.set(generation, { key, nonce: reader.bytes(suite.aead.nonceLength).slice() });
  });
  return ratchet;
}

function readSecrets(reader: Reader, suite: Suite, leaves: number): TreeSecrets {
  const readMap = <T>(size: number, readValue: () => T): Map<number, T> => {
    const map = new Map<number, T>();
    reader.list(() => {
      const index = reader.uint32();
      if (index >= size || map.has(index)) throw reader.malformed(`has a bad tree index ${index}`);
      map.set(index, readValue());
    });
    return map;
  };
  return {
    nodes: readMap(nodeCount(leaves), () => reader.bytes(suite.hashLength).slice()),
    leaves: readMap(leaves, (): Leaf => ({
      handshake: readRatchet(reader, suite),
      application: readRatchet(reader, suite),
    })),
  };
}

function readState(saved: Bytes, overrides: Partial<Limits>): EpochState {
  const reader = new Reader(saved, "the saved MLS state");
  if (!equalBytes(saved.subarray(0, MAGIC.length), utf8(MAGIC).subarray(0, saved.length))) {
    throw new SealkitError("MALFORMED", "this is not a saved MLS state; is it still sealed?");
  }
  reader.skip(MAGIC.length);
  const version = reader.uint8();
  if (version !== VERSION) throw reader.unsupported("version", version);
  // A flipped bit in a secret would otherwise show only as messages that nobody can open.
  const checksum = saved.subarray(-CHECKSUM_LENGTH);
  if (!equalBytes(sha256(saved.subarray(0, -CHECKSUM_LENGTH)), checksum)) {
    throw reader.malformed("is damaged or cut short: its checksum does not match");
  }
  const context = parseGroupContext(reader.vector());
  const suite = getSuite(context.cipherSuite);
  const limits = checkLimits(overrides, {
    reorderWindow: reader.uint32(),
    maxSkippedGenerations: reader.uint32(),
    maxMessageSize: reader.uint32(),
  });
  const senderDataSecret = reader.bytes(suite.hashLength).slice();
  const membershipKey = reader.bytes(suite.hashLength).slice();
  const members: (Bytes | undefined)[] = [];
  reader.list(() => {
    if (members.length === MAX_MEMBERS) throw reader.malformed("has too many members");
    const key = reader.vector();
    members.push(key.length > 0 ? key.slice() : undefined);
  });
  if (members.length === 0) throw reader.malformed("has no members");
  const secrets = readSecrets(reader, suite, leafCount(members.length));
  reader.skip(CHECKSUM_LENGTH);
  reader.finish();
  return { context, limits, senderDataSecret, membershipKey, members, secrets };
}

/** Checks and decodes a caller's saved state. Limits in `overrides` replace the saved ones. */
export function decodeState(input: unknown, overrides: Partial<Limits>): EpochState {
  const saved = new Uint8Array(checkBytes(input, "the saved state"));
  try {
    return readState(saved, overrides);
  } finally {
    wipe(saved);
  }
}
