// Signatures with Ed25519 and Ed448 (RFC 8032).
import type { EdDSA } from "@noble/curves/abstract/edwards.js";
import { hexToBytes } from "@noble/hashes/utils.js";
import { type Bytes, copyBytesOrText, EMPTY, equalBytes, ownBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { passesSelfTest } from "../../internal/providers.ts";
import { runtime, subtle } from "../../internal/runtime.ts";
import { checkChoice, checkFlag, choiceControl, hexControl, utf8Control } from "../controls.ts";
import {
  createHeldKey,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicMaterial,
} from "../key.ts";
import type { RawKeyType, Transform, Verifier } from "../key_type.ts";
import { checkSigningPair } from "../native.ts";
import { deferredPair, rawKeyType } from "../raw_key.ts";
import {
  type EcxCurve,
  ecxGenerator,
  nodePrivate,
  nodePublic,
  webPrivate,
  webPublic,
} from "./native.ts";
import type { EdDsaOptions } from "./options.ts";

/** Ed25519 or Ed448. Its known result is the known key's signature of the empty message. */
export interface EdwardsCurve extends EcxCurve {
  publicOf(secret: Bytes): Bytes;
  /** The names of its variants, the plain one first. */
  readonly instances: readonly string[];
  /** noble's implementation of a variant. That of a `ph` variant takes the hash, not the message. */
  noble(instance: string): EdDSA;
  /**
   * Verifies in JavaScript what `noble(instance)` signs. RFC 8032 allows an equation with the
   * cofactor and one without, which differ on crafted signatures. This is the one that OpenSSL uses.
   */
  verify(instance: string, signature: Bytes, input: Bytes, point: Bytes, context: Bytes): boolean;
  /** The runtime whose native verifier refuses some signatures that `verify` accepts. */
  readonly stricterOn?: "deno";
  /** The hash of the `ph` variant, 64 bytes long. */
  prehash(message: Bytes): Bytes;
  /** Whether the encoding is not canonical, or is of a point of small order. */
  isWeak(point: Bytes): boolean;
}

interface Variant {
  /** Native providers have only the plain variant, without a context. */
  readonly plain: boolean;
  readonly instance: string;
  readonly context: Bytes;
  /** From the caller's data to what noble signs. */
  input(data: Bytes): Bytes;
}

function variantOf(curve: EdwardsCurve, options: EdDsaOptions): Variant {
  const instance = checkChoice(options.instance, "instance", curve.instances);
  const context = copyBytesOrText(options.context ?? EMPTY, "context");
  const prehashed = checkFlag(options.prehashed, "prehashed");
  const refuse = (message: string): never => {
    throw new SealkitError("INVALID_ARGUMENT", message);
  };
  if (context.length > 255) refuse(`context may have 255 bytes, not ${context.length}`);
  if (instance === "Ed25519" && context.length) refuse('a context needs instance "Ed25519ctx"');
  if (instance === "Ed25519ctx" && !context.length) refuse("Ed25519ctx needs a context");
  const hashes = instance.endsWith("ph");
  if (prehashed && !hashes) refuse(`only instance "${curve.name}ph" signs a ready digest`);
  const input = (data: Bytes): Bytes => {
    if (prehashed && data.length !== 64) refuse(`the digest has 64 bytes, not ${data.length}`);
    return hashes && !prehashed ? curve.prehash(data) : data;
  };
  return { plain: instance === curve.name && !context.length, instance, context, input };
}

type NativeProvider = "node" | "webcrypto";

async function nativeSigner(
  provider: NativeProvider,
  curve: EdwardsCurve,
  key: PrivateKey,
): Promise<Transform> {
  if (provider === "node") {
    const [{ sign }, native] = [nodeCrypto(), nodePrivate(curve, key)];
    return (data) => ownBytes(sign(null, data, native));
  }
  const native = await webPrivate(curve, key);
  return async (data) => new Uint8Array(await subtle().sign(curve.name, native, data));
}

async function nativeVerifier(
  provider: NativeProvider,
  curve: EdwardsCurve,
  key: PublicKey,
): Promise<Verifier> {
  if (provider === "node") {
    const [{ verify }, native] = [nodeCrypto(), nodePublic(curve, key)];
    return (signature, data) => verify(null, data, native, signature);
  }
  const native = await webPublic(curve, key);
  return (signature, data) => subtle().verify(curve.name, native, signature, data);
}

/** The key type of `curve`. */
export function edwardsType(curve: EdwardsCurve): RawKeyType {
  const works = (provider: NativeProvider): boolean | Promise<boolean> =>
    passesSelfTest(`${provider} ${curve.name}`, async () => {
      const { known } = curve;
      const sign = await nativeSigner(provider, curve, type.privateKey(hexToBytes(known.secret)));
      const verify = await nativeVerifier(
        provider,
        curve,
        type.publicKey(hexToBytes(known.public)),
      );
      const expected = hexToBytes(known.result) as Bytes;
      const own = await sign(EMPTY);
      // Safari's signatures are randomised, so one that differs may still be right.
      return (equalBytes(own, expected) || await verify(own, EMPTY)) &&
        await verify(expected, EMPTY) && !await verify(expected, Uint8Array.of(0));
    });
  const instances = Object.fromEntries(curve.instances.map((name) => [name, name]));
  const shared = {
    options: ["instance", "context", "prehashed"],
    controls: [
      choiceControl("instance", instances, "instance"),
      utf8Control("context", "context-string"),
      hexControl("context", "hexcontext-string"),
    ],
    borrows: true,
  };

  const type: RawKeyType = rawKeyType(curve, (secret) => deferredPair(type, curve, secret), {
    keyGenerator: ecxGenerator(curve, () => type),
    checkPublic(encoded) {
      let reason = "is not a point on the curve";
      try {
        const point = curve.noble(curve.name).Point.fromBytes(encoded);
        if (!point.is0() && point.isTorsionFree()) return;
        reason = "is outside the group of prime order";
      } catch {
        // The first reason stands.
      }
      throw new SealkitError("INVALID_KEY", `the ${curve.name} public key ${reason}`);
    },
    sign: {
      ...shared,
      prepare(key, options: EdDsaOptions) {
        const { plain, instance, context, input } = variantOf(curve, options);
        const natively = (provider: NativeProvider) => async () =>
          plain && await works(provider) ? nativeSigner(provider, curve, key) : undefined;
        return {
          node: natively("node"),
          webcrypto: natively("webcrypto"),
          noble: () => (data) =>
            curve.noble(instance).sign(input(data), privateMaterial(key), { context }),
        };
      },
    },
    verify: {
      ...shared,
      prepare(key, options: EdDsaOptions) {
        const { plain, instance, context, input } = variantOf(curve, options);
        const point = publicMaterial<Bytes>(key);
        // Anyone can sign for a key of small order. Providers differ in whether they mind such a
        // key, or such an R, which no honest signer makes.
        const usable = !curve.isWeak(point);
        const guarded = (verify: Verifier): Verifier => (signature, data) =>
          usable && signature.length === 2 * point.length &&
          !curve.isWeak(signature.subarray(0, point.length)) && verify(signature, data);
        const computed: Verifier = (signature, data) =>
          curve.verify(instance, signature, input(data), point, context);
        const natively = (provider: NativeProvider) => async () => {
          if (!plain || !await works(provider)) return undefined;
          const verify = await nativeVerifier(provider, curve, key);
          if (provider !== "node" || curve.stricterOn !== runtime()) return guarded(verify);
          return guarded((signature, data) => verify(signature, data) || computed(signature, data));
        };
        return {
          node: natively("node"),
          webcrypto: natively("webcrypto"),
          noble: () => guarded(computed),
        };
      },
    },
    async holdCryptoKey(cryptoKey, publicKey): Promise<PrivateKey> {
      if (publicKey) await checkSigningPair(cryptoKey, await webPublic(curve, publicKey));
      return createHeldKey(type, cryptoKey, { details: { bits: curve.bits }, publicKey });
    },
  });
  return type;
}
