// Key agreement with X25519 and X448 (RFC 7748).
import type { MontgomeryECDH } from "@noble/curves/abstract/montgomery.js";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { type Bytes, EMPTY, equalBytes, ownBytes, randomBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest, type Provider } from "../../internal/providers.ts";
import { dhkem, dhkemMembers } from "../hpke/dhkem.ts";
import type { HpkeKdf } from "../hpke/kdf.ts";
import {
  cached,
  createHeldKey,
  createPrivateKey,
  mismatchedPair,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import type { Awaitable, Deriver, RawKeyType } from "../key_type.ts";
import { canAgree, webAgree } from "../native.ts";
import { rawKeyType } from "../raw_key.ts";
import {
  type EcxCurve,
  ecxGenerator,
  ecxPair,
  nodePrivate,
  nodePublic,
  webPrivate,
  webPublic,
} from "./native.ts";

/** X25519 or X448. Its known result is what the known key shares with the known peer. */
export interface MontgomeryCurve extends Omit<EcxCurve, "publicOf"> {
  readonly knownPeer: string;
  /** The u-coordinate of the base point. */
  readonly base: number;
  /** Whether the point has a small order, so that every secret shared with it is zero. */
  isWeak(point: Bytes): boolean;
  /** The number of its DHKEM, and the KDF of that (RFC 9180, section 7.1). */
  readonly kem: readonly [id: number, kdf: HpkeKdf];
  /** noble's implementation, which is loaded only where the runtime has none. */
  noble(): Awaitable<MontgomeryECDH>;
}

/** The type of X25519 or X448 keys. */
export type MontgomeryType = RawKeyType<Promise<PrivateKey>>;

/** The key type of `curve`. */
export function montgomeryType(given: MontgomeryCurve): MontgomeryType {
  const publicOf = async (secret: Bytes): Promise<Bytes> =>
    (await given.noble()).getPublicKey(secret) as Bytes;
  const curve = { ...given, publicOf };
  // Providers differ in whether they refuse an all-zero secret, so none gets to see such a peer.
  const checkPublic = (point: Bytes): void => {
    if (!curve.isWeak(point)) return;
    throw new SealkitError("INVALID_KEY", `the ${curve.name} public key is a point of small order`);
  };
  const checked = (agree: Deriver): Deriver => (peer) => {
    cached(peer, "checked", () => checkPublic(publicMaterial(peer)));
    return agree(peer);
  };
  const derivers = {
    node: (key: PrivateKey): Deriver => {
      const privateKey = nodePrivate(curve, key);
      const { diffieHellman } = nodeCrypto();
      return (peer) => ownBytes(diffieHellman({ privateKey, publicKey: nodePublic(curve, peer) }));
    },
    webcrypto: async (key: PrivateKey): Promise<Deriver | undefined> => {
      const native = await webPrivate(curve, key);
      if (!canAgree(native)) return undefined;
      return async (peer) => webAgree(native, await webPublic(curve, peer), curve.publicLength);
    },
  };
  const natively = async (
    provider: keyof typeof derivers,
    key: PrivateKey,
  ): Promise<Deriver | undefined> => {
    const works = await passesSelfTest(`${provider} ${curve.name}`, async () => {
      const known = type.publicKey(hexToBytes(curve.known.public));
      const probe = createPrivateKey(type, hexToBytes(curve.known.secret), known);
      const agree = await derivers[provider](probe);
      const shared = await agree!(type.publicKey(hexToBytes(curve.knownPeer)));
      return equalBytes(shared, hexToBytes(curve.known.result));
    });
    const agree = works ? await derivers[provider](key) : undefined;
    return agree && checked(agree);
  };

  const pairOf = (secret: Bytes, provider?: Provider): Promise<PrivateKey> =>
    ecxPair(curve, type, secret, { provider });
  const kem = dhkem(...curve.kem, {
    name: curve.name,
    encLength: curve.publicLength,
    deserializePublicKey: (bytes) => type.publicKey(bytes),
    deserializePrivateKey: (bytes) => type.privateKey(bytes),
    serializePublicKey: (key) => publicMaterial<Bytes>(key).slice(),
    generate: (provider) => pairOf(randomBytes(curve.privateLength), provider),
    expandKey: (expand) => pairOf(expand("sk", EMPTY, curve.privateLength)),
  });

  const type: MontgomeryType = rawKeyType(curve, pairOf, {
    ...dhkemMembers(() => kem),
    keyGenerator: ecxGenerator(curve, () => type),
    checkPublic,
    derive: {
      options: [],
      controls: [],
      prepare: (key) => ({
        node: () => natively("node", key),
        webcrypto: () => natively("webcrypto", key),
        async noble() {
          const { getSharedSecret } = await curve.noble();
          return checked((peer) =>
            getSharedSecret(privateMaterial(key), publicMaterial(peer)) as Bytes
          );
        },
      }),
    },
    // The secret that a key shares with the base point is its public key.
    async holdCryptoKey(cryptoKey, given): Promise<PrivateKey> {
      const base = new Uint8Array(curve.publicLength).fill(curve.base, 0, 1);
      const native = await webPublic(curve, type.publicKey(base));
      const publicKey: PublicKey = type.publicKey(await webAgree(cryptoKey, native, base.length));
      if (given && !given.equals(publicKey)) throw mismatchedPair();
      return createHeldKey(type, cryptoKey, { details: publicKey.details, publicKey });
    },
  });
  return type;
}

/** The number in a point's little-endian bytes. */
export function coordinateOf(point: Uint8Array): bigint {
  return BigInt(`0x${bytesToHex(point.slice().reverse())}`);
}
