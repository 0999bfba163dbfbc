// The MAC key types. Their material is the key's bytes.
import { poly1305 as noblePoly1305 } from "@noble/ciphers/_poly1305.js";
import { cmac as nobleCmac } from "@noble/ciphers/aes.js";
import { type Bytes, checkBytes, equalBytes, randomBytes } from "../../internal/bytes.ts";
import { getDigest } from "../../internal/digests.ts";
import { SealkitError } from "../../internal/errors.ts";
import { hmac as computeHmac, hmacProvider } from "../../internal/hmac.ts";
import { checkInteger } from "../../internal/options.ts";
import { isPending } from "../../internal/promises.ts";
import type { Provider } from "../../internal/providers.ts";
import {
  checkName,
  choiceControl,
  type Configurable,
  hexControl,
  integerControl,
  textControl,
  utf8Control,
} from "../controls.ts";
import { createMacKey, type MacKey, type MacTypeName, privateMaterial } from "../key.ts";
import type { Backends, KeyType, Transform, Verifier } from "../key_type.ts";
import type { CmacGenerateOptions, HmacOptions, SipHashOptions } from "./options.ts";
import { siphash as computeSipHash } from "./siphash.ts";

/** A MAC type. */
export interface MacType extends KeyType<Bytes> {
  /** Copies the bytes. A length that the MAC does not take is `INVALID_KEY`. */
  macKey(raw: Uint8Array): MacKey;
}

interface Mac extends Partial<Configurable> {
  readonly name: MacTypeName;
  /** The lengths of key that it takes, the default first; any, if left out. */
  readonly lengths?: readonly number[];
  /** Checks the options, and gives each provider's way to the MAC, or undefined. */
  prepare(secret: Bytes, options: object): (provider: Provider) => Transform | undefined;
}

/** Random HMAC keys: shorter ones can be guessed, and longer ones are hashed down anyway. */
const RANDOM_LENGTHS = [16, 1024] as const;

function cipherKeyLength(cipher: unknown): number | undefined {
  if (cipher === undefined) return undefined;
  const match = /^aes-(128|192|256)-cbc$/i.exec(checkName(cipher, "cipher"));
  if (match) return Number(match[1]) / 8;
  throw new SealkitError("UNSUPPORTED", "CMAC's cipher is aes-128-cbc, aes-192-cbc or aes-256-cbc");
}

function macType(mac: Mac): MacType {
  const { name, lengths, options = [], controls = [] } = mac;
  const ofCipher = name === "CMAC";
  const backends = <Run>(
    key: unknown,
    given: object,
    use: (tag: Transform) => Run,
  ): Backends<Run> => {
    const tagger = mac.prepare(privateMaterial(key as MacKey), given);
    const backend = (provider: Provider) => () => {
      const tag = tagger(provider);
      return tag && use(tag);
    };
    return { node: backend("node"), webcrypto: backend("webcrypto"), noble: backend("noble") };
  };
  const comparing = (tag: Transform): Verifier => (given, data) => {
    const own = tag(data);
    return isPending(own) ? own.then((own) => equalBytes(own, given)) : equalBytes(own, given);
  };
  const type: MacType = {
    name,
    workload: "hmac",
    macKey(raw) {
      if (!lengths || lengths.includes(raw.length)) {
        return createMacKey(type, new Uint8Array(raw), { bits: 8 * raw.length });
      }
      const message = `a ${name} key has ${lengths.join(" or ")} bytes, not ${raw.length}`;
      throw new SealkitError("INVALID_KEY", message);
    },
    keyGenerator: {
      options: ["key", "length", ...ofCipher ? ["cipher"] : []],
      controls: [
        utf8Control("key", "key"),
        hexControl("key", "hexkey"),
        ...ofCipher ? [textControl("cipher", "cipher")] : [],
      ],
      generate({ key, length, cipher }: CmacGenerateOptions) {
        const wanted = [length, cipherKeyLength(cipher)].filter((value) => value !== undefined);
        const raw = key === undefined
          ? randomBytes(checkInteger(wanted[0] ?? lengths?.[0] ?? 32, "length", ...RANDOM_LENGTHS))
          : checkBytes(key, "key");
        if (wanted.every((length) => length === raw.length)) return type.macKey(raw);
        const message = `the options ask for a key of ${wanted.at(-1)} bytes, not ${raw.length}`;
        throw new SealkitError("INVALID_KEY", message);
      },
    },
    sign: {
      options,
      controls,
      borrows: true,
      defaults: () => options.includes("digest") ? { digest: "SHA256" } : {},
      prepare: (key, given) => backends(key, given, (tag) => tag),
    },
    verify: {
      options,
      controls,
      borrows: true,
      prepare: (key, given) => backends(key, given, comparing),
    },
  };
  return type;
}

function inJavaScript(tag: Transform): (provider: Provider) => Transform | undefined {
  return (provider) => provider === "noble" ? tag : undefined;
}

/** HMAC (RFC 2104). */
export const hmac: MacType = /* @__PURE__ */ macType({
  name: "HMAC",
  options: ["digest"],
  controls: [/* @__PURE__ */ textControl("digest", "digest")],
  prepare(secret, options: HmacOptions) {
    const digest = getDigest(options.digest ?? "SHA256");
    return (provider) => {
      // This throws UNSUPPORTED for a digest that the provider lacks, and the next is taken.
      hmacProvider(digest, provider);
      return (data) => computeHmac(digest, secret, data, provider);
    };
  },
});

/** CMAC with AES (SP 800-38B). */
export const cmac: MacType = /* @__PURE__ */ macType({
  name: "CMAC",
  lengths: [32, 24, 16],
  prepare: (secret) => inJavaScript((data) => nobleCmac(data, secret)),
});

/** Poly1305 (RFC 8439, section 2.5). A key is good for one message only. */
export const poly1305: MacType = /* @__PURE__ */ macType({
  name: "Poly1305",
  lengths: [32],
  prepare: (secret) => inJavaScript((data) => noblePoly1305(data, secret)),
});

/** SipHash. */
export const siphash: MacType = /* @__PURE__ */ macType({
  name: "SipHash",
  lengths: [16],
  options: ["size", "compressionRounds", "finalizationRounds"],
  controls: [
    /* @__PURE__ */ choiceControl("size", { 8: 8, 16: 16, 0: undefined }, "digestsize", "size"),
    /* @__PURE__ */ integerControl("compressionRounds", "c-rounds"),
    /* @__PURE__ */ integerControl("finalizationRounds", "d-rounds"),
  ],
  prepare(secret, { size = 16, compressionRounds = 2, finalizationRounds = 4 }: SipHashOptions) {
    if (size !== 8 && size !== 16) {
      throw new SealkitError("INVALID_ARGUMENT", "size must be 8 or 16");
    }
    const variant = {
      size,
      compressionRounds: checkInteger(compressionRounds, "compressionRounds", 1, 64),
      finalizationRounds: checkInteger(finalizationRounds, "finalizationRounds", 1, 64),
    };
    return inJavaScript((data) => computeSipHash(secret, data, variant));
  },
});
