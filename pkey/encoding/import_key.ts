// importKey over a given set of codecs. mod.ts has the public function, over all of them.
import { copyBytes, copyBytesOrText, isBytes, typeName, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkOptions, checkTaskOptions } from "../../internal/options.ts";
import { checkFlag } from "../controls.ts";
import { type AnyKey, isKey, privateKeyOf, publicKeyOf } from "../key.ts";
import { lazy } from "../lazy.ts";
import { readAgeKey } from "./age.ts";
import { isCryptoKey, readCryptoKey } from "./crypto_key.ts";
import type { Codec } from "./forms.ts";
import type { ImportKeyOptions, KeySource } from "./options.ts";
import type { Unlock } from "./read_one.ts";

/** An age key and nothing else, which a page can read without the code for every other notation. */
const BARE_AGE_KEY = /^(age1[a-z0-9]{1,4000}|AGE-SECRET-KEY-(PQ-)?1[A-Z0-9]{1,4000})$/;

const notations = /* @__PURE__ */ lazy(() => import("./read_one.ts"));

async function readSource(
  codecs: readonly Codec[],
  source: unknown,
  unlock: Unlock,
): Promise<AnyKey> {
  if (typeof source === "string") {
    if (BARE_AGE_KEY.test(source)) return readAgeKey(codecs, source);
    return (await notations()).readKeyFile(codecs, source, unlock);
  }
  if (isBytes(source)) {
    const bytes = copyBytes(source, "the key");
    try {
      return await (await notations()).readKeyFile(codecs, bytes, unlock);
    } finally {
      wipe(bytes);
    }
  }
  if (isCryptoKey(source)) return readCryptoKey(codecs, source);
  if (Object.prototype.toString.call(source) === "[object Object]" && !isKey(source)) {
    const { privateKey, publicKey } = source as Partial<CryptoKeyPair>;
    if (isCryptoKey(privateKey) && isCryptoKey(publicKey)) {
      return readCryptoKey(codecs, privateKey, publicKey);
    }
    const copy = { ...source as object };
    return (await notations()).readKeyObject(codecs, copy, unlock);
  }
  throw new SealkitError(
    "INVALID_ARGUMENT",
    `importKey takes a string, a Uint8Array, a JWK or a CryptoKey, not ${typeName(source)}`,
  );
}

function findCodec(codecs: readonly Codec[], name: unknown): Codec {
  if (typeof name !== "string") {
    throw new SealkitError("INVALID_ARGUMENT", `type must name a key type, not ${typeName(name)}`);
  }
  const codec = codecs.find(({ type }) => type.name.toUpperCase() === name.toUpperCase());
  if (codec) return codec;
  const names = codecs.map(({ type }) => type.name).join(", ");
  throw new SealkitError("UNSUPPORTED", `type must be one of ${names}`);
}

async function readRaw(
  codec: Codec,
  source: unknown,
  isPrivate: boolean,
  curve?: string,
): Promise<AnyKey> {
  const { name } = codec.type;
  if (!codec.raw) throw new SealkitError("UNSUPPORTED", `${name} keys have no raw form`);
  if (curve !== undefined && !codec.bareParameters) {
    throw new SealkitError("UNSUPPORTED", `the option "curve" does not apply to ${name} keys`);
  }
  const bytes = copyBytes(source, "a raw key");
  try {
    return await codec.raw.read(bytes, isPrivate, curve);
  } finally {
    wipe(bytes);
  }
}

/** `importKey` for the types in `codecs`. */
export async function importKeyWith(
  codecs: readonly Codec[],
  source: KeySource,
  options?: ImportKeyOptions,
): Promise<AnyKey> {
  const raw = options?.format === "raw";
  if (!raw && options?.format !== undefined) {
    throw new SealkitError(
      "INVALID_ARGUMENT",
      'format must be "raw" or left out: importKey recognises every other form',
    );
  }
  const { passphrase, private: wantPrivate, type, curve, signal } = raw
    ? checkOptions(options, ["format", "type", "private", "curve"], "a raw importKey")
    : checkOptions(options, ["passphrase", "private", "type", "format", "signal"], "importKey");
  const isPrivate = checkFlag(wantPrivate, "private");
  if (raw) return await readRaw(findCodec(codecs, type), source, isPrivate, curve);
  checkTaskOptions({ signal });
  signal?.throwIfAborted();
  const wanted = type === undefined ? undefined : findCodec(codecs, type).type.name;
  const secret = passphrase === undefined ? undefined : copyBytesOrText(passphrase, "passphrase");
  const key = await readSource(codecs, source, { passphrase: secret, signal })
    .finally(() => wipe(secret));
  if (wanted !== undefined && key.type !== wanted) {
    throw new SealkitError("INVALID_KEY", `the key's type is ${key.type}, not ${wanted}`);
  }
  if (wantPrivate === undefined) return key;
  return isPrivate ? privateKeyOf(key) : publicKeyOf(key);
}
