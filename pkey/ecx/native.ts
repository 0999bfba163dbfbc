// The keys of RFC 8410 as native keys, and their generation.
import { hexToBytes } from "@noble/hashes/utils.js";
import { fromBase64Url, toBase64Url } from "../../internal/base64url.ts";
import { type Bytes, concatBytes, equalBytes, randomBytes } from "../../internal/bytes.ts";
import { type NodeCrypto, nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { subtle } from "../../internal/runtime.ts";
import {
  cached,
  createPrivateKey,
  heldCryptoKey,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import type { Awaitable, Generator, RawKeyType, Task } from "../key_type.ts";
import { generateWith } from "../native.ts";
import { copyOfLength, rawGenerator, type RawShape } from "../raw_key.ts";

type NodeKey = ReturnType<NodeCrypto["createPublicKey"]>;

/** One of the four curves. Its `name` is WebCrypto's and JWK's too. */
export interface EcxCurve extends RawShape {
  /** The last arc of its object identifier, 1.3.101.x. */
  readonly arc: number;
  /** For self-tests, in hex: a key pair from the RFC, and a result that its use gives. */
  readonly known: { readonly secret: string; readonly public: string; readonly result: string };
}

/** Spelled out, so that a page which only uses a key does not load the DER code. */
function pkcs8({ arc }: EcxCurve, secret: Bytes): Bytes {
  const { length } = secret;
  const head = [0x30, length + 14, 2, 1, 0, 0x30, 5, 6, 3, 43, 101, arc, 4, length + 2, 4, length];
  return concatBytes(Uint8Array.from(head), secret);
}

function isSigning(curve: EcxCurve): boolean {
  return curve.name.startsWith("Ed");
}

function importNodeSecret(curve: EcxCurve, secret: Bytes): NodeKey {
  try {
    // Node reads a JWK ten times as fast as DER, and works x out itself. Bun insists on x.
    const key = { kty: "OKP", crv: curve.name, d: toBase64Url(secret), x: "" };
    return nodeCrypto().createPrivateKey({ key, format: "jwk" });
  } catch {
    const key = pkcs8(curve, secret) as never;
    return nodeCrypto().createPrivateKey({ key, format: "der", type: "pkcs8" });
  }
}

function importWebSecret(curve: EcxCurve, secret: Bytes): Promise<CryptoKey> {
  const usages: KeyUsage[] = isSigning(curve) ? ["sign"] : ["deriveBits"];
  return subtle().importKey("pkcs8", pkcs8(curve, secret), curve.name, true, usages);
}

/** A private key for `node:crypto`. */
export function nodePrivate(curve: EcxCurve, key: PrivateKey): NodeKey {
  return cached(key, "node", () => importNodeSecret(curve, privateMaterial(key)));
}

/** A public key for `node:crypto`. */
export function nodePublic(curve: EcxCurve, key: PublicKey): NodeKey {
  return cached(key, "node", () => {
    const jwk = { kty: "OKP", crv: curve.name, x: toBase64Url(publicMaterial(key)) };
    return nodeCrypto().createPublicKey({ key: jwk, format: "jwk" });
  });
}

/** A private key for WebCrypto. */
export function webPrivate(curve: EcxCurve, key: PrivateKey): Awaitable<CryptoKey> {
  return heldCryptoKey(key) ??
    cached(key, "webcrypto", () => importWebSecret(curve, privateMaterial(key)));
}

/** A public key for WebCrypto. */
export function webPublic(curve: EcxCurve, key: PublicKey): Awaitable<CryptoKey> {
  return cached(key, "webcrypto", () => {
    const usages: KeyUsage[] = isSigning(curve) ? ["verify"] : [];
    return subtle().importKey("raw", publicMaterial<Bytes>(key), curve.name, true, usages);
  });
}

/** The private key of `secret`. A provider works out the public key while it imports the secret. */
export function ecxPair(
  curve: EcxCurve,
  type: RawKeyType<Awaitable<PrivateKey>>,
  secret: Bytes,
  task: Pick<Task, "provider">,
): Promise<PrivateKey> {
  const expand = {
    node: (secret: Bytes) => {
      const native = importNodeSecret(curve, secret);
      return { native, x: nodeCrypto().createPublicKey(native).export({ format: "jwk" }).x };
    },
    webcrypto: async (secret: Bytes) => {
      const native = await importWebSecret(curve, secret);
      return { native, x: (await subtle().exportKey("jwk", native)).x };
    },
  };
  const natively = async (provider: keyof typeof expand): Promise<PrivateKey | undefined> => {
    const works = await passesSelfTest(`${provider} ${curve.name} generation`, async () => {
      const { x = "" } = await expand[provider](hexToBytes(curve.known.secret) as Bytes);
      return equalBytes(fromBase64Url(x), hexToBytes(curve.known.public));
    });
    if (!works) return undefined;
    const { native, x = "" } = await expand[provider](secret);
    const key = createPrivateKey(type, secret, type.publicKey(fromBase64Url(x)));
    cached(key, provider, () => native);
    return key;
  };
  return generateWith(type, task, {
    node: () => natively("node"),
    webcrypto: () => natively("webcrypto"),
    noble: async () => createPrivateKey(type, secret, type.publicKey(await curve.publicOf(secret))),
  });
}

/** Generates keys on `curve`. */
export function ecxGenerator(
  curve: EcxCurve,
  getType: () => RawKeyType<Awaitable<PrivateKey>>,
): Generator<PrivateKey> {
  return rawGenerator((raw, task) => {
    const { name, privateLength: length } = curve;
    const secret = raw ? copyOfLength(raw, `${name} private key`, length) : randomBytes(length);
    return ecxPair(curve, getType(), secret, task);
  });
}
