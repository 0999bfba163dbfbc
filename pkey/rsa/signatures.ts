// sign, verify and verifyRecover: which provider does what.
import { SealkitError } from "../../internal/errors.ts";
import { runtime } from "../../internal/runtime.ts";
import type { AnyKey, PrivateKey, PublicKey } from "../key.ts";
import type { Awaitable, Backends, Operation, Transform, Verifier } from "../key_type.ts";
import { RECOVERY_CONTROLS, SIGNATURE_CONTROLS } from "./controls.ts";
import { checkUsable } from "./keys.ts";
import { checkHeldKey, type NativeRsa, type NativeScheme, nodeRsa, webRsa } from "./native.ts";
import type { RsaSignOptions } from "./options.ts";
import { bigIntRsa, blockTest, type RawRsa } from "./raw.ts";
import { hasNodeRaw, hasSignature } from "./self_test.ts";
import { blockRecoverer, blockSigner, blockVerifier } from "./signature_blocks.ts";
import { type PlainScheme, type SignatureScheme, signatureScheme } from "./signature_scheme.ts";

const OPTIONS = ["padding", "digest", "prehashed", "mgf1Digest", "saltLength"];

function nativeScheme(scheme: SignatureScheme): NativeScheme | undefined {
  const { padding, digest, hash } = scheme;
  if (!hash || !digest) return undefined;
  if (padding === "pkcs1") return { padding, digest };
  return scheme.padding === "pss" && scheme.mgf1Digest === digest ? scheme : undefined;
}

/** On Deno, checking a signature through raw `node:crypto` takes several times as long as BigInt. */
function checksRaw(): Awaitable<boolean> {
  return runtime() !== "deno" && hasNodeRaw();
}

/** Each provider's whole operation where it has one, and else its raw arithmetic. */
function backends<Run>(
  scheme: SignatureScheme,
  whole: (native: NativeRsa, scheme: NativeScheme) => Run | Promise<Run>,
  padded: (raw: RawRsa) => Run,
  hasRaw: () => Awaitable<boolean>,
): Backends<Run> {
  const simple = nativeScheme(scheme);
  const natively = async (native: NativeRsa): Promise<Run | undefined> =>
    simple && await hasSignature(native, simple) ? whole(native, simple) : undefined;
  return {
    node: async () => await natively(nodeRsa) ?? (await hasRaw() ? padded(nodeRsa) : undefined),
    webcrypto: () => natively(webRsa),
    noble: () => padded(bigIntRsa),
  };
}

export const rsaSign: Operation<PrivateKey, Transform> = {
  options: OPTIONS,
  controls: SIGNATURE_CONTROLS,
  borrows: true,
  defaults: ({ details }: AnyKey): object => ({ digest: details.digest ?? "SHA256" }),
  prepare(key: PrivateKey, options: RsaSignOptions): Backends<Transform> {
    const scheme = signatureScheme(key, options, "sign");
    checkUsable(key);
    checkHeldKey(key, scheme.padding, scheme.digest, "sign");
    return backends<Transform>(
      scheme,
      (native, simple) => native.signer(key, simple),
      (raw) => blockSigner(raw, key, scheme),
      hasNodeRaw,
    );
  },
};

export const rsaVerify: Operation<PublicKey, Verifier> = {
  options: OPTIONS,
  controls: SIGNATURE_CONTROLS,
  borrows: true,
  prepare(key: PublicKey, options: RsaSignOptions): Backends<Verifier> {
    const scheme = signatureScheme(key, options, "verify");
    // Runtimes differ on a signature that is short, or not below the modulus.
    const isBlock = blockTest(key);
    const whole = async (native: NativeRsa, simple: NativeScheme): Promise<Verifier> => {
      const verify = await native.verifier(key, simple);
      return (signature, data) => isBlock(signature) && verify(signature, data);
    };
    return backends<Verifier>(scheme, whole, (raw) => blockVerifier(raw, key, scheme), checksRaw);
  },
};

export const rsaVerifyRecover: Operation<PublicKey, Transform> = {
  options: ["padding", "digest"],
  controls: RECOVERY_CONTROLS,
  prepare(key: PublicKey, options: RsaSignOptions): Backends<Transform> {
    const scheme = signatureScheme(key, options, "verifyRecover") as PlainScheme;
    const recoverer = (raw: RawRsa): Transform => {
      const recover = blockRecoverer(raw, key, scheme);
      return (signature) => {
        const signed = recover(signature);
        if (signed) return signed;
        throw new SealkitError("AUTH_FAILED", "the signature does not hold for this key");
      };
    };
    return {
      node: async () => await checksRaw() ? recoverer(nodeRsa) : undefined,
      noble: () => recoverer(bigIntRsa),
    };
  },
};
