// To and from WebCrypto's CryptoKey. JWK is the bridge: unlike SPKI and PKCS#8, it has no explicit
// curves or compressed points for runtimes to disagree about.
import { typeName } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { subtle } from "../../internal/runtime.ts";
import { checkFlag } from "../controls.ts";
import { type AnyKey, heldCryptoKey, type PrivateKey, type PublicKey } from "../key.ts";
import { type KeyType, typeOf } from "../key_type.ts";
import { checkPair, type Codec, readWithFirst } from "./forms.ts";
import type { CryptoKeyExportOptions } from "./options.ts";

type Usages = readonly [secret: KeyUsage[], open: KeyUsage[]];

const SIGNS: Usages = [["sign"], ["verify"]];
const DERIVES: Usages = [["deriveBits", "deriveKey"], []];

/** WebCrypto's algorithms, each with its key type and all that its keys can do. */
const ALGORITHMS: readonly { name: string; type: string; usages: Usages }[] = [
  { name: "RSASSA-PKCS1-v1_5", type: "RSA", usages: SIGNS },
  { name: "RSA-PSS", type: "RSA", usages: SIGNS },
  { name: "RSA-OAEP", type: "RSA", usages: [["decrypt", "unwrapKey"], ["encrypt", "wrapKey"]] },
  { name: "ECDSA", type: "EC", usages: SIGNS },
  { name: "ECDH", type: "EC", usages: DERIVES },
  { name: "Ed25519", type: "Ed25519", usages: SIGNS },
  { name: "Ed448", type: "Ed448", usages: SIGNS },
  { name: "X25519", type: "X25519", usages: DERIVES },
  { name: "X448", type: "X448", usages: DERIVES },
  { name: "HMAC", type: "HMAC", usages: [["sign", "verify"], []] },
];

/** The algorithms that the keys of `type` serve. */
function algorithmsOf({ name, usages }: KeyType): typeof ALGORITHMS {
  if (usages) return [{ name, type: name, usages: usages as Usages }];
  return ALGORITHMS.filter(({ type }) => type === name);
}

/** Whether `value` is a `CryptoKey`, of this or another realm. */
export function isCryptoKey(value: unknown): value is CryptoKey {
  // workerd's have no tag where the compatibility date is old.
  const tagged = Object.prototype.toString.call(value) === "[object CryptoKey]";
  return (tagged || typeName(value) === "CryptoKey") &&
    typeof (value as CryptoKey).algorithm?.name === "string";
}

/** Reads a JWK with the codec that accepts it. */
export function readJwk(codecs: readonly Codec[], jwk: JsonWebKey): Promise<AnyKey> {
  const members = (["kty", "crv", "alg"] as const).filter((name) => typeof jwk[name] === "string")
    .map((name) => `${name} ${JSON.stringify(jwk[name]!.slice(0, 40))}`);
  return readWithFirst(
    codecs.filter(({ jwk }) => jwk),
    (codec) => codec.jwk?.accepts(jwk) ?? false,
    (codec) => codec.jwk.read(jwk),
    `a JWK with ${members.join(" and ")}`,
  );
}

/** Reads a `CryptoKey`. A private one may come with the public key of its pair. */
export async function readCryptoKey(
  codecs: readonly Codec[],
  key: CryptoKey,
  pair?: CryptoKey,
): Promise<AnyKey> {
  const { name } = key.algorithm;
  const type = codecs.find(({ type }) => algorithmsOf(type).some((it) => it.name === name))?.type;
  if (!type) throw new SealkitError("UNSUPPORTED", `a CryptoKey for ${name} cannot be imported`);
  if (pair && (key.type !== "private" || pair.type !== "public")) {
    throw new SealkitError("INVALID_KEY", "a CryptoKeyPair needs a private and a public key");
  }
  const publicKey = pair && await readCryptoKey(codecs, pair) as PublicKey;
  if (key.extractable) {
    const jwk = await subtle().exportKey("jwk", key).catch((cause) => {
      throw new SealkitError("UNSUPPORTED", `this runtime cannot export ${name} keys`, { cause });
    });
    const imported = await readJwk(codecs, jwk);
    return publicKey ? checkPair(imported as PrivateKey, publicKey) : imported;
  }
  if (key.type !== "private" || !type.holdCryptoKey) {
    throw new SealkitError("INVALID_KEY", `this ${key.type} ${name} CryptoKey must be extractable`);
  }
  if (publicKey && publicKey.type !== type.name) {
    throw new SealkitError("INVALID_KEY", "the two keys of the CryptoKeyPair differ in type");
  }
  return await type.holdCryptoKey(key, publicKey);
}

/** Makes a `CryptoKey` of `key`. `toJwk` is called only if the key does not hold one already. */
export async function writeCryptoKey(
  key: AnyKey,
  toJwk: () => JsonWebKey,
  options: Partial<CryptoKeyExportOptions>,
): Promise<CryptoKey> {
  const held = key.kind === "private" ? heldCryptoKey(key) : undefined;
  const { algorithm, hash, usages } = options;
  const extractable = checkFlag(options.extractable, "extractable", key.kind === "public");
  if (held && !extractable && !hash && !usages) {
    if (algorithm === undefined || algorithm === held.algorithm.name) return held;
  }
  const fitting = algorithmsOf(typeOf(key));
  if (fitting.length === 0) {
    throw new SealkitError("UNSUPPORTED", `WebCrypto has no ${key.type} keys`);
  }
  const jwk = toJwk();
  const chosen = algorithm === undefined && fitting.length === 1
    ? fitting[0]
    : fitting.find(({ name }) => name === algorithm);
  if (!chosen) {
    const names = fitting.map(({ name }) => name).join(", ");
    throw new SealkitError("INVALID_ARGUMENT", `algorithm must be one of ${names}`);
  }
  const takesHash = jwk.kty === "RSA" || jwk.kty === "oct";
  if (hash !== undefined && !takesHash) {
    throw new SealkitError("INVALID_ARGUMENT", `a CryptoKey for ${chosen.name} has no hash`);
  }
  const parameters = takesHash
    ? { name: chosen.name, hash: hash ?? "SHA-256" }
    : { name: chosen.name, namedCurve: jwk.crv };
  try {
    const wanted = usages ?? chosen.usages[key.kind === "public" ? 1 : 0];
    return await subtle().importKey("jwk", jwk, parameters, extractable, [...wanted]);
  } catch (cause) {
    if (cause instanceof SealkitError) throw cause;
    const { name } = cause as Error;
    throw new SealkitError(
      name === "SyntaxError" ? "INVALID_ARGUMENT" : "UNSUPPORTED",
      `this runtime's WebCrypto refused the key for ${chosen.name}, with a ${name}`,
      { cause },
    );
  }
}
