// What node:crypto and WebCrypto do with an RSA key, behind one interface.
import { ownBytes } from "../../internal/bytes.ts";
import type { Digest } from "../../internal/digests.ts";
import { SealkitError } from "../../internal/errors.ts";
import { type NodeCrypto, nodeCrypto } from "../../internal/node_crypto.ts";
import { then } from "../../internal/promises.ts";
import { runtime, subtle } from "../../internal/runtime.ts";
import { cached, heldCryptoKey, type PrivateKey, privateMaterial, type PublicKey } from "../key.ts";
import type { Awaitable, Transform, Verifier } from "../key_type.ts";
import { padStart } from "../math/integers.ts";
import { blockSize, numbersOf } from "./keys.ts";
import type { Oaep } from "./oaep.ts";
import { maxSaltLength, pssSalt } from "./pss.ts";
import { bigIntRsa, type Forward, type RawRsa } from "./raw.ts";
import { writeJwk, writePkcs1Private, writePkcs1Public } from "./structure.ts";

/** A signature that runtimes make whole: over a message, and with one digest for all purposes. */
export interface NativeScheme {
  readonly padding: "pkcs1" | "pss";
  readonly digest: Digest;
  /** For PSS. When verifying, `undefined` accepts any. */
  readonly saltLength?: number;
}

/** One provider's operations. Each throws for a key or a digest that the provider refuses. */
export interface NativeRsa {
  readonly name: string;
  signer(key: PrivateKey, scheme: NativeScheme): Awaitable<Transform>;
  verifier(key: PublicKey, scheme: NativeScheme): Awaitable<Verifier>;
  encryptor(key: PublicKey, oaep: Oaep): Awaitable<Transform>;
  decryptor(key: PrivateKey, oaep: Oaep): Awaitable<Transform>;
}

/** OpenSSL's numbers, which `node:crypto` passes on. */
const PADDING = { pkcs1: 1, none: 3, oaep: 4, pss: 6 } as const;
const ANY_SALT_LENGTH = -2;

/** PSS for a provider that must be told the salt's length. The last one seen is the next guess. */
function withAnySalt(
  key: PublicKey,
  digest: Digest,
  verifierFor: (saltLength: number) => Verifier,
): Verifier {
  const { bits } = key.details;
  const pss = { digest, mgf1Digest: digest, saltLength: undefined };
  const forward = bigIntRsa.forward(key);
  let guess = maxSaltLength(bits, digest);
  return (signature, data) => {
    const tried = guess;
    return then(verifierFor(tried)(signature, data), (valid) => {
      const salt = valid ? undefined : pssSalt(forward(signature), bits, pss);
      if (!salt || salt.length === tried) return valid;
      return verifierFor(guess = salt.length)(signature, data);
    });
  };
}

type NodeKey = ReturnType<NodeCrypto["createPublicKey"]>;

/** An RSA-PSS key is loaded as plain RSA: its restrictions have been enforced by then. */
function nodeKey(key: PublicKey | PrivateKey): NodeKey {
  return cached(key, "node", () => {
    const { createPrivateKey, createPublicKey } = nodeCrypto();
    const isPublic = key.kind === "public";
    const der = isPublic
      ? writePkcs1Public(numbersOf(key))
      : writePkcs1Private(privateMaterial(key));
    const input = { key: der as never, format: "der", type: "pkcs1" } as const;
    try {
      return isPublic ? createPublicKey(input) : createPrivateKey(input);
    } finally {
      der.fill(0);
    }
  });
}

function nodeSignatureKey(
  key: PublicKey | PrivateKey,
  { padding, saltLength = ANY_SALT_LENGTH }: NativeScheme,
): NodeKey | { key: NodeKey; padding: number; saltLength: number } {
  return padding === "pss" ? { key: nodeKey(key), padding: PADDING.pss, saltLength } : nodeKey(key);
}

function nodeCipher(
  call: "publicEncrypt" | "privateDecrypt",
  key: PublicKey | PrivateKey,
  oaep?: Oaep,
): Forward {
  const run = nodeCrypto()[call];
  const options = {
    key: nodeKey(key),
    padding: oaep ? PADDING.oaep : PADDING.none,
    oaepHash: oaep?.digest.name.toLowerCase(),
    oaepLabel: oaep?.label.length ? oaep.label : undefined,
  };
  if (oaep) return (data) => ownBytes(run(options, data));
  const size = blockSize(key);
  return (block) => {
    const native = run(options, block);
    const result = padStart(native, size);
    native.fill(0);
    return result;
  };
}

export const nodeRsa: NativeRsa & RawRsa = {
  name: "node",
  signer(key: PrivateKey, scheme: NativeScheme): Transform {
    const { sign } = nodeCrypto();
    const [digest, native] = [scheme.digest.name.toLowerCase(), nodeSignatureKey(key, scheme)];
    return (data) => ownBytes(sign(digest, data, native));
  },
  verifier(key: PublicKey, scheme: NativeScheme): Verifier {
    if (scheme.padding === "pss" && scheme.saltLength === undefined && runtime() === "deno") {
      const verifierFor = (saltLength: number): Verifier =>
        nodeRsa.verifier(key, { ...scheme, saltLength }) as Verifier;
      return withAnySalt(key, scheme.digest, verifierFor);
    }
    const { verify } = nodeCrypto();
    const [digest, native] = [scheme.digest.name.toLowerCase(), nodeSignatureKey(key, scheme)];
    return (signature, data) => verify(digest, data, native, signature);
  },
  encryptor: (key: PublicKey, oaep: Oaep): Transform => nodeCipher("publicEncrypt", key, oaep),
  decryptor: (key: PrivateKey, oaep: Oaep): Transform => nodeCipher("privateDecrypt", key, oaep),
  forward: (key: PublicKey | PrivateKey): Forward =>
    nodeCipher("publicEncrypt", key.kind === "public" ? key : key.publicKey),
  inverse: (key: PrivateKey): Transform => nodeCipher("privateDecrypt", key),
};

const WEB_NAMES = { pkcs1: "RSASSA-PKCS1-v1_5", pss: "RSA-PSS", oaep: "RSA-OAEP" } as const;

/** Refuses a use that a non-extractable `CryptoKey` was not made for, and says what it is for. */
export function checkHeldKey(
  key: PrivateKey,
  padding: string,
  digest: Digest | undefined,
  usage: KeyUsage,
): void {
  const held = heldCryptoKey(key);
  if (!held) return;
  const { name, hash } = held.algorithm as RsaHashedKeyAlgorithm;
  const [own] = Object.entries(WEB_NAMES).find(([, webName]) => webName === name) ?? [];
  if (own === padding && hash.name === digest?.webcrypto && held.usages.includes(usage)) return;
  throw new SealkitError(
    "UNSUPPORTED",
    `this non-extractable CryptoKey can only ${held.usages.join(" and ")}, ` +
      `with { padding: "${own}", digest: "${hash.name}" }`,
  );
}

function webKey(
  key: PublicKey | PrivateKey,
  name: string,
  { webcrypto: hash }: Digest,
  usage: KeyUsage,
): Awaitable<CryptoKey> {
  const held = key.kind === "private" && heldCryptoKey(key);
  return held || cached(key, `${name} ${hash}`, () => {
    const jwk = writeJwk(numbersOf(key));
    // Some runtimes would drop the further primes in silence.
    if (hash === undefined || jwk.oth) {
      throw new RangeError("WebCrypto lacks the digest or the key");
    }
    return subtle().importKey("jwk", jwk, { name, hash }, false, [usage]);
  });
}

async function webCipher(
  call: "encrypt" | "decrypt",
  key: PublicKey | PrivateKey,
  { digest, label }: Oaep,
): Promise<Transform> {
  const name = WEB_NAMES.oaep;
  const native = await webKey(key, name, digest, call);
  const algorithm = label.length > 0 ? { name, label } : { name };
  return async (data) => new Uint8Array(await subtle()[call](algorithm, native, data));
}

export const webRsa: NativeRsa = {
  name: "webcrypto",
  async signer(key: PrivateKey, { padding, digest, saltLength }: NativeScheme): Promise<Transform> {
    const algorithm = { name: WEB_NAMES[padding], saltLength };
    const native = await webKey(key, algorithm.name, digest, "sign");
    return async (data) => new Uint8Array(await subtle().sign(algorithm, native, data));
  },
  async verifier(key: PublicKey, { padding, digest, saltLength }: NativeScheme): Promise<Verifier> {
    const name = WEB_NAMES[padding];
    const native = await webKey(key, name, digest, "verify");
    const verifierFor = (saltLength?: number): Verifier => (signature, data) =>
      subtle().verify({ name, saltLength }, native, signature, data);
    const definite = padding === "pkcs1" || saltLength !== undefined;
    return definite ? verifierFor(saltLength) : withAnySalt(key, digest, verifierFor);
  },
  encryptor: (key: PublicKey, oaep: Oaep): Promise<Transform> => webCipher("encrypt", key, oaep),
  decryptor: (key: PrivateKey, oaep: Oaep): Promise<Transform> => webCipher("decrypt", key, oaep),
};
