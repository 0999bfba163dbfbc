// Key agreement with X25519 and X448 (RFC 7748).
import { hex } from "@scure/base";
import { type Bytes, equalBytes, ownBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import {
  cached,
  createHeldKey,
  mismatchedPair,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import type { Deriver, RawKeyType } from "../key_type.ts";
import { canAgree, webAgree } from "../native.ts";
import { rawKeyType } from "../raw_key.ts";
import {
  type EcxCurve,
  ecxGenerator,
  nodePrivate,
  nodePublic,
  webPrivate,
  webPublic,
} from "./native.ts";

/** X25519 or X448. Its known result is what the known key shares with the known peer. */
export interface MontgomeryCurve extends EcxCurve {
  readonly knownPeer: string;
  /** The u-coordinate of the base point. */
  readonly base: number;
  /** Whether the point has a small order, so that every secret shared with it is zero. */
  isWeak(point: Bytes): boolean;
  /** The shared secret, by noble. */
  agree(secret: Bytes, peer: Bytes): Bytes;
}

/** The key type of `curve`. */
export function montgomeryType(curve: MontgomeryCurve): RawKeyType {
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
      const agree = await derivers[provider](type.privateKey(hex.decode(curve.known.secret)));
      const shared = await agree!(type.publicKey(hex.decode(curve.knownPeer)));
      return equalBytes(shared, hex.decode(curve.known.result));
    });
    const agree = works ? await derivers[provider](key) : undefined;
    return agree && checked(agree);
  };

  const type: RawKeyType = rawKeyType(curve, {
    keyGenerator: ecxGenerator(curve, () => type),
    checkPublic,
    derive: {
      options: [],
      controls: [],
      prepare: (key) => ({
        node: () => natively("node", key),
        webcrypto: () => natively("webcrypto", key),
        noble: () => checked((peer) => curve.agree(privateMaterial(key), publicMaterial(peer))),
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
