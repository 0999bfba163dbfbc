// ECDSA (FIPS 186-5, section 6).
import { ecdsa } from "@noble/curves/abstract/weierstrass.js";
import { bytesToNumberBE } from "@noble/curves/utils.js";
import { type Bytes, concatBytes, EMPTY, ownBytes } from "../../internal/bytes.ts";
import { type Digest, getDigest } from "../../internal/digests.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { subtle } from "../../internal/runtime.ts";
import { checkChoice, checkFlag, flagControl, textControl } from "../controls.ts";
import {
  type KeyParameters,
  parameterMaterial,
  parametersOf,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import type { Operation, Transform, Verifier } from "../key_type.ts";
import { isRandomised } from "../native.ts";
import type { Curve } from "./curve.ts";
import type { EcDomain, EcPublic } from "./keys.ts";
import {
  type NativeProvider,
  nodePrivate,
  nodePublic,
  probeKey,
  webPrivate,
  webPublic,
  xOf,
} from "./native.ts";
import type { EcdsaSignOptions, EcdsaVerifyOptions } from "./options.ts";
import {
  checkDigestLength,
  decodeSignature,
  encodeSignature,
  ENCODINGS,
  type SignatureEncoding,
} from "./signature.ts";

interface Scheme {
  readonly parameters: KeyParameters;
  readonly curve: Curve;
  readonly digest: Digest;
  readonly encoding: SignatureEncoding;
  readonly prehashed: boolean;
  /** From the caller's data to the digest, cut to what the curve uses of it. */
  hash(data: Bytes): Bytes;
}

function schemeOf(key: PrivateKey | PublicKey, options: EcdsaVerifyOptions): Scheme {
  const { curve } = parameterMaterial<EcDomain>(key);
  const digest = getDigest(options.digest ?? "SHA256");
  const prehashed = checkFlag(options.prehashed, "prehashed");
  const hash = (data: Bytes): Bytes => {
    if (prehashed && options.digest) checkDigestLength(data, digest.name, digest.hash.outputLen);
    return (prehashed ? data : digest.hash(data)).subarray(0, curve.length);
  };
  const encoding = checkChoice(options.encoding, "encoding", ENCODINGS);
  return { parameters: parametersOf(key), curve, digest, encoding, prehashed, hash };
}

async function nativeSigner(
  provider: NativeProvider,
  key: PrivateKey,
  { digest, encoding }: Scheme,
): Promise<Transform | undefined> {
  if (provider === "node") {
    const [{ sign }, name, native] = [nodeCrypto(), digest.name.toLowerCase(), nodePrivate(key)];
    const input = encoding === "der" ? native : { key: native, dsaEncoding: "ieee-p1363" as const };
    return (data) => ownBytes(sign(name, data, input));
  }
  const native = await webPrivate(key, "ECDSA");
  const algorithm = { name: "ECDSA", hash: digest.webcrypto };
  return native &&
    (async (data) =>
      encodeSignature(new Uint8Array(await subtle().sign(algorithm, native, data)), encoding));
}

/** Decodes here and not in the provider, so that every runtime is equally strict. */
function decoding({ curve, encoding }: Scheme, verify: Verifier): Verifier {
  return (signature, data) => {
    const pair = decodeSignature(signature, encoding, curve.length);
    return pair !== undefined && verify(pair, data);
  };
}

/** (r, s) holds if (r, -s) does. Deno's secp256k1, being made for Bitcoin, takes only the lower. */
function withLowS({ curve }: Scheme, pair: Bytes): Bytes {
  const { Fn } = curve.noble().Point;
  const s = bytesToNumberBE(pair.subarray(curve.length));
  if (2n * s < Fn.ORDER || s >= Fn.ORDER) return pair;
  return concatBytes(pair.subarray(0, curve.length), Fn.toBytes(Fn.neg(s)));
}

async function nativeVerifier(
  provider: NativeProvider,
  key: PublicKey,
  scheme: Scheme,
): Promise<Verifier> {
  if (provider === "node") {
    const [{ verify }, name] = [nodeCrypto(), scheme.digest.name.toLowerCase()];
    const input = { key: nodePublic(key), dsaEncoding: "ieee-p1363" as const };
    const adapt = scheme.curve.name === "secp256k1" ? withLowS : undefined;
    return decoding(
      scheme,
      (pair, data) => verify(name, data, input, adapt?.(scheme, pair) ?? pair),
    );
  }
  const native = await webPublic(key, "ECDSA");
  const algorithm = { name: "ECDSA", hash: scheme.digest.webcrypto };
  return decoding(scheme, (pair, data) => subtle().verify(algorithm, native, pair, data));
}

/**
 * Runtimes have gaps that depend on the curve and the digest together, so each pair is tested. The
 * known signature has the secret 2 and the nonce 3, and must hold with s and with -s.
 */
async function selfTest(provider: NativeProvider, scheme: Scheme): Promise<boolean> {
  const { parameters, curve, encoding } = scheme;
  const { Fn } = curve.noble().Point;
  const key = probeKey(parameters, 2);
  const hash = scheme.hash(EMPTY);
  const z = bytesToNumberBE(hash) >> BigInt(Math.max(0, 8 * hash.length - curve.bits));
  const r = Fn.create(bytesToNumberBE(xOf(probeKey(parameters, 3))));
  const s = Fn.div(Fn.create(z + 2n * r), 3n);
  const [known, mirrored] = [s, Fn.neg(s)].map((s) =>
    encodeSignature(concatBytes(Fn.toBytes(r), Fn.toBytes(s)), encoding)
  );
  const sign = await nativeSigner(provider, key, scheme);
  const verify = await nativeVerifier(provider, key.publicKey, scheme);
  return await verify(known, EMPTY) && await verify(mirrored, EMPTY) &&
    !await verify(known, Uint8Array.of(0)) && await verify(await sign!(EMPTY), EMPTY);
}

async function works(provider: NativeProvider, scheme: Scheme): Promise<boolean> {
  const { curve, digest, encoding, prehashed } = scheme;
  if (prehashed || provider === "webcrypto" && !(curve.webcrypto && digest.webcrypto)) return false;
  const name = `${provider} ECDSA ${curve.name} ${digest.name} ${encoding}`;
  return await passesSelfTest(name, () => selfTest(provider, scheme));
}

/** Some runtimes sign by RFC 6979 themselves. */
function drawsNonces(provider: NativeProvider, scheme: Scheme): boolean | Promise<boolean> {
  const name = `${provider} ECDSA ${scheme.curve.name} ${scheme.digest.name} nonces`;
  return passesSelfTest(
    name,
    async () =>
      isRandomised((await nativeSigner(provider, probeKey(scheme.parameters, 2), scheme))!),
  );
}

const NOBLE_OPTIONS = { prehash: false, lowS: false } as const;

/** Signs with ECDSA. */
export const ecdsaSign: Operation<PrivateKey, Transform> = {
  options: ["digest", "prehashed", "encoding", "deterministic"],
  controls: [
    /* @__PURE__ */ textControl("digest", "digest"),
    /* @__PURE__ */ flagControl("deterministic", "nonce-type"),
  ],
  borrows: true,
  defaults: () => ({ digest: "SHA256" }),
  prepare(key, options: EcdsaSignOptions) {
    const scheme = schemeOf(key, options);
    const deterministic = checkFlag(options.deterministic, "deterministic");
    const extraEntropy = options.deterministic === false;
    const natively = (provider: NativeProvider) => async () =>
      !deterministic && await works(provider, scheme) &&
        (!extraEntropy || await drawsNonces(provider, scheme))
        ? nativeSigner(provider, key, scheme)
        : undefined;
    return {
      node: natively("node"),
      webcrypto: natively("webcrypto"),
      noble() {
        // RFC 6979 draws the nonce with the digest of the message, not the curve's usual one.
        const { sign } = ecdsa(scheme.curve.noble().Point, scheme.digest.hash);
        const secret = privateMaterial<Bytes>(key);
        const settings = { ...NOBLE_OPTIONS, extraEntropy };
        return (data) =>
          encodeSignature(sign(scheme.hash(data), secret, settings), scheme.encoding);
      },
    };
  },
};

/** Verifies ECDSA. */
export const ecdsaVerify: Operation<PublicKey, Verifier> = {
  options: ["digest", "prehashed", "encoding"],
  controls: [/* @__PURE__ */ textControl("digest", "digest")],
  borrows: true,
  prepare(key, options: EcdsaVerifyOptions) {
    const scheme = schemeOf(key, options);
    const natively = (provider: NativeProvider) => async () =>
      await works(provider, scheme) ? nativeVerifier(provider, key, scheme) : undefined;
    const { point } = publicMaterial<EcPublic>(key);
    return {
      node: natively("node"),
      webcrypto: natively("webcrypto"),
      noble: () =>
        decoding(
          scheme,
          (pair, data) =>
            scheme.curve.noble().verify(pair, scheme.hash(data), point, NOBLE_OPTIONS),
        ),
    };
  },
};
