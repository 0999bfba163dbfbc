// Signing with ML-DSA or SLH-DSA, in the pure variant of each.
import type { Signer } from "@noble/post-quantum/utils.js";
import { type Bytes, copyBytesOrText, EMPTY } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkFlag, flagControl, hexControl, utf8Control } from "../controls.ts";
import { publicMaterial } from "../key.ts";
import type { Verifier } from "../key_type.ts";
import { expandedOf, type Scheme } from "./keys.ts";
import { nativeKey, natively } from "./native.ts";
import type { PostQuantumSignOptions, PostQuantumVerifyOptions } from "./options.ts";

function contextOf(options: PostQuantumVerifyOptions): Bytes {
  const context = copyBytesOrText(options.context ?? EMPTY, "context");
  if (context.length <= 255) return context;
  throw new SealkitError("INVALID_ARGUMENT", `context may have 255 bytes, not ${context.length}`);
}

/** The scheme of both. */
export const SIGNATURES: Scheme<Signer> = {
  async agrees(native, set, { secret, open, publicKey }, context = EMPTY) {
    const data = Uint8Array.of(1);
    const signature = await native.sign(secret, data, context);
    return (await set.noble()).verify(signature, data, publicKey, { context }) &&
      await native.verify(open, signature, data, context) &&
      !await native.verify(open, signature, EMPTY, context);
  },
  operations(set, works) {
    const controls = [
      utf8Control("context", "context-string"),
      hexControl("context", "hexcontext-string"),
    ];
    return {
      sign: {
        options: ["context", "deterministic"],
        controls: [...controls, flagControl("deterministic", "deterministic")],
        borrows: true,
        prepare(key, options: PostQuantumSignOptions) {
          const context = contextOf(options);
          const deterministic = checkFlag(options.deterministic, "deterministic");
          return {
            ...natively(async (native) => {
              if (deterministic || !await works(native, context)) return undefined;
              const secret = await nativeKey(native, set, key);
              return (data) => native.sign(secret, data, context);
            }),
            async noble() {
              const [expanded, noble] = [await expandedOf(set, key), await set.noble()];
              const settings = deterministic
                ? { context, extraEntropy: false as const }
                : { context };
              return (data) => noble.sign(data, expanded, settings);
            },
          };
        },
      },
      verify: {
        options: ["context"],
        controls,
        borrows: true,
        prepare(key, options: PostQuantumVerifyOptions) {
          const context = contextOf(options);
          const guarded = (verify: Verifier): Verifier => (signature, data) =>
            signature.length === set.outputLength && verify(signature, data);
          return {
            ...natively(async (native) => {
              if (!await works(native, context)) return undefined;
              const open = await nativeKey(native, set, key);
              return guarded((signature, data) => native.verify(open, signature, data, context));
            }),
            async noble() {
              const [noble, open] = [await set.noble(), publicMaterial<Bytes>(key)];
              return guarded((signature, data) => noble.verify(signature, data, open, { context }));
            },
          };
        },
      },
    };
  },
};
