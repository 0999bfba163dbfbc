// The private keys of a PKCS#12 bundle (RFC 7292, and RFC 9579 for PBMAC1). It is never written.
// The certificates are passed over, so the RC2 that old bundles keep them under is not needed.
import { type Bytes, EMPTY, equalBytes, wipe } from "../../internal/bytes.ts";
import { findDigest, getDigest } from "../../internal/digests.ts";
import { SealkitError } from "../../internal/errors.ts";
import { hmac } from "../../internal/hmac.ts";
import type { PrivateKey } from "../key.ts";
import { type DerReader, EXPLICIT, malformed, readDer, readSequence } from "./der.ts";
import { readEncryptedPkcs8 } from "./encrypted_key.ts";
import { type Codec, type LockedKeys, wrongPassphrase } from "./forms.ts";
import { readPkcs8 } from "./key_info.ts";
import { readPbmac1 } from "./pbes2.ts";
import { readStretching, stretch } from "./pkcs12_pbe.ts";

const DATA = "1.2.840.113549.1.7.1";
const KEY_BAG = "1.2.840.113549.1.12.10.1.1";
const SHROUDED_KEY_BAG = "1.2.840.113549.1.12.10.1.2";
const PBMAC1 = "1.2.840.113549.1.5.14";

/** Each key has a KDF of its own to run. */
const MAX_KEYS = 16;
const EXTRACT = "extract its key with: openssl pkcs12 -legacy -nocerts -in OLD -out NEW";

type MacCheck = (passphrase: Bytes, signal?: AbortSignal) => Promise<boolean>;

/** A ContentInfo or a SafeBag: a type, and an element of that type. */
function readTyped(reader: DerReader): { type: string; value: Bytes } {
  const fields = reader.enter();
  return { type: fields.oid(), value: fields.sequence((it) => it.element(), EXPLICIT) };
}

function readAllTyped(der: Bytes): { type: string; value: Bytes }[] {
  return readSequence(der, (list) => {
    const items = [];
    while (list.tag !== undefined) items.push(readTyped(list));
    return items;
  });
}

function octetsOf(element: Bytes): Bytes {
  return readDer(element, (reader) => reader.octets());
}

function readMac(fields: DerReader, content: Bytes): MacCheck {
  const [{ oid, parameters }, tag] = fields.sequence((it) =>
    [it.algorithm(), it.octets()] as const
  );
  const matches = async (digest: string, key: Bytes): Promise<boolean> => {
    const expected = await hmac(getDigest(digest), key, content);
    wipe(key);
    return equalBytes(expected, tag);
  };
  if (oid === PBMAC1) {
    // It has a salt and a count of its own, and those that follow mean nothing.
    while (fields.tag !== undefined) fields.element();
    const { digest, derive } = readPbmac1(parameters);
    return async (passphrase, signal) => matches(digest, await derive(passphrase, signal));
  }
  const digest = findDigest(oid);
  if (!digest) {
    throw new SealkitError("UNSUPPORTED", `the bundle's MAC, ${oid}, is unknown; ${EXTRACT}`);
  }
  const stretching = readStretching(fields, digest.name);
  const { outputLen } = digest.hash;
  return async (passphrase, signal) =>
    matches(digest.name, await stretch(passphrase, stretching, "mac", outputLen, signal));
}

/** The bundle's contents, and the check of their MAC if they have one. */
function readOutline(der: Bytes): { content: Bytes; isAuthentic?: MacCheck } {
  return readSequence(der, (fields) => {
    if (fields.number() !== 3) throw malformed("the PKCS#12 version is not 3");
    const { type, value } = readTyped(fields);
    if (type !== DATA) {
      throw new SealkitError("UNSUPPORTED", "the PKCS#12 bundle is signed, and not under a MAC");
    }
    const content = octetsOf(value);
    if (fields.tag === undefined) return { content };
    return { content, isAuthentic: fields.sequence((mac) => readMac(mac, content)) };
  });
}

/** Reads a bundle. One that was made with an empty passphrase needs none. */
export async function readPkcs12(
  codecs: readonly Codec[],
  der: Bytes,
  signal?: AbortSignal,
): Promise<PrivateKey[] | LockedKeys> {
  const { content, isAuthentic } = readOutline(der);
  const bags = readAllTyped(content).filter(({ type }) => type === DATA)
    .flatMap(({ value }) => readAllTyped(octetsOf(value)))
    .filter(({ type }) => type === KEY_BAG || type === SHROUDED_KEY_BAG);
  if (bags.length === 0) {
    throw new SealkitError(
      "INVALID_KEY",
      "the PKCS#12 bundle shows no private key; list what it holds with: " +
        "openssl pkcs12 -legacy -in FILE",
    );
  }
  if (bags.length > MAX_KEYS) {
    throw new SealkitError("LIMIT_EXCEEDED", `a PKCS#12 bundle may hold at most ${MAX_KEYS} keys`);
  }
  const readers = bags.map(({ type, value }): LockedKeys["unlock"] =>
    type === KEY_BAG
      ? async () => [await readPkcs8(codecs, value)]
      : readEncryptedPkcs8(codecs, value, EXTRACT).unlock
  );
  const unlock: LockedKeys["unlock"] = async (passphrase, signal) => {
    if (isAuthentic && !await isAuthentic(passphrase, signal)) throw wrongPassphrase();
    const keys = [];
    for (const read of readers) keys.push(...await read(passphrase, signal));
    return keys;
  };
  return await unlock(EMPTY, signal).catch((error) => {
    if (error?.code === "AUTH_FAILED") return { unlock };
    throw error;
  });
}
