// sign and verify: the options, and which provider does what.
import type { Bytes } from "../../internal/bytes.ts";
import { type Digest, getDigest } from "../../internal/digests.ts";
import { checkChoice, checkFlag, flagControl, textControl } from "../controls.ts";
import {
  checkDigestLength,
  decodeSignature,
  encodeSignature,
  ENCODINGS,
  type SignatureEncoding,
} from "../ec/signature.ts";
import { type PrivateKey, privateMaterial, type PublicKey, publicMaterial } from "../key.ts";
import type { Backends, Operation, Transform, Verifier } from "../key_type.ts";
import { invalidKey } from "../math/generation.ts";
import { checkGroupPrivate, powerBackends } from "../math/group.ts";
import { byteLength } from "../math/integers.ts";
import { hasNativePower } from "../math/native_power.ts";
import { isRandomised } from "../native.ts";
import { digestSigner, verifyDigest } from "./arithmetic.ts";
import type { DsaPublic } from "./keys.ts";
import { hasNodeDsa, nodeSigner, nodeVerifier } from "./native.ts";
import type { DsaSignOptions, DsaVerifyOptions } from "./options.ts";

interface Scheme {
  readonly digest: Digest;
  readonly encoding: SignatureEncoding;
  /** Whether a runtime's own DSA can take the job: it needs a message, and a standard size. */
  readonly whole: boolean;
  hash(data: Bytes): Uint8Array;
}

function schemeOf(key: PrivateKey | PublicKey, options: DsaVerifyOptions): Scheme {
  const digest = getDigest(options.digest ?? "SHA256");
  const prehashed = checkFlag(options.prehashed, "prehashed");
  const ready = (data: Bytes): Bytes =>
    options.digest ? checkDigestLength(data, digest.name, digest.hash.outputLen) : data;
  return {
    digest,
    encoding: checkChoice(options.encoding, "encoding", ENCODINGS),
    whole: !prehashed && [160, 224, 256].includes(key.details.subgroupBits ?? 0),
    hash: prehashed ? ready : digest.hash,
  };
}

export const dsaSign: Operation<PrivateKey, Transform> = {
  options: ["digest", "prehashed", "encoding", "deterministic"],
  controls: [
    /* @__PURE__ */ textControl("digest", "digest"),
    /* @__PURE__ */ flagControl("deterministic", "nonce-type"),
  ],
  defaults: () => ({ digest: "SHA256" }),
  prepare(key: PrivateKey, options: DsaSignOptions): Backends<Transform> {
    const { digest, encoding, whole, hash } = schemeOf(key, options);
    const deterministic = checkFlag(options.deterministic, "deterministic");
    const randomised = options.deterministic === false;
    const x = privateMaterial<bigint>(key);
    const publicKey = publicMaterial<DsaPublic>(key);
    const { group } = publicKey;
    checkGroupPrivate(x, publicKey);
    const { node, noble } = powerBackends<Transform>(group.p, (powersOf) => {
      const sign = digestSigner(group, x, digest, powersOf, randomised);
      return async (data) => encodeSignature(await sign(hash(data)), encoding);
    });
    return {
      async node(): Promise<Transform | undefined> {
        if (deterministic || !whole || !await hasNodeDsa(digest)) return node();
        const sign = nodeSigner(group, x, digest);
        if (randomised && !await isRandomised(sign)) return node();
        return (data) => encodeSignature(sign(data), encoding);
      },
      noble,
    };
  },
};

export const dsaVerify: Operation<PublicKey, Verifier> = {
  options: ["digest", "prehashed", "encoding"],
  controls: [/* @__PURE__ */ textControl("digest", "digest")],
  prepare(key: PublicKey, options: DsaVerifyOptions): Backends<Verifier> {
    const { digest, encoding, whole, hash } = schemeOf(key, options);
    const publicKey = publicMaterial<DsaPublic>(key);
    const { group: { p, q }, y } = publicKey;
    // Anybody can sign for such a key.
    if (y % p < 2n || y % p === p - 1n) throw invalidKey("the public value is out of range");
    const size = byteLength(q);
    // Decoding is done here and not in the provider, so that every runtime is equally strict.
    const decoding = (verify: Verifier): Verifier => (signature, data) => {
      const pair = decodeSignature(signature, encoding, size);
      return pair !== undefined && y < p && verify(pair, data);
    };
    const computed = (provider: "node" | "noble"): Verifier =>
      decoding((pair, data) => verifyDigest(publicKey, pair, hash(data), provider));
    return {
      async node(): Promise<Verifier | undefined> {
        if (whole && await hasNodeDsa(digest)) {
          try {
            return decoding(nodeVerifier(publicKey, digest));
          } catch {
            // The runtime refuses to load this key, which the arithmetic below can still judge.
          }
        }
        return await hasNativePower() ? computed("node") : undefined;
      },
      noble: () => computed("noble"),
    };
  },
};
