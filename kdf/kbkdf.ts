/**
 * The key-based KDFs of NIST SP 800-108: counter mode (4.1), feedback mode (4.2) and KMAC (4.4).
 *
 * @module
 */
import { cmac } from "@noble/ciphers/aes.js";
import { type Bytes, concatBytes, EMPTY } from "../internal/bytes.ts";
import { checkCipherKey, resolveCipher } from "./ciphers.ts";
import {
  call,
  define,
  type Definition,
  describe,
  type Job,
  type KdfOptions,
  limitLength,
} from "./definition.ts";
import { resolveDigest } from "./digest_param.ts";
import { kmacWith, resolveMac } from "./macs.ts";
import { type Inputs, invalid, need, type Values } from "./params.ts";
import {
  bigEndian,
  digestProviders,
  fillBlocks,
  hmacWith,
  joined,
  type Prf,
  requireNoble,
} from "./primitives.ts";

const PARAMS = {
  mode: {
    type: "string",
    description: "How blocks are chained; KMAC makes one block",
    choices: ["COUNTER", "FEEDBACK"],
    default: "COUNTER",
  },
  mac: { type: "string", description: "HMAC, CMAC, KMAC128 or KMAC256", resolve: resolveMac },
  digest: {
    type: "string",
    description: "The hash function, for HMAC",
    controls: ["digest", "md"],
    resolve: resolveDigest,
    optional: true,
  },
  cipher: {
    type: "string",
    description: "AES-128-CBC, AES-192-CBC or AES-256-CBC, for CMAC",
    resolve: resolveCipher,
    optional: true,
  },
  key: { type: "bytes", description: "The key to derive from", secret: true, min: 1 },
  label: { type: "bytes", description: "What the key is for", controls: ["salt"], default: "" },
  context: {
    type: "bytes",
    description: "Who and what the key is bound to",
    controls: ["info"],
    default: "",
    appends: true,
  },
  seed: { type: "bytes", description: "The IV of feedback mode: one block, or none", default: "" },
  r: { type: "integer", description: "Bits in the counter", choices: [8, 16, 24, 32], default: 32 },
  useL: {
    type: "boolean",
    description: "Whether the output's length follows the context",
    controls: ["use-l"],
    default: true,
  },
  useSeparator: {
    type: "boolean",
    description: "Whether a zero byte follows the label",
    controls: ["use-separator"],
    default: true,
  },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode kbkdf}. */
export type KbkdfOptions = Inputs<Params> & KdfOptions;

type Kbkdf = Values<Params>;

/** The HMAC or CMAC, and the size of its tag. */
function blockMac({ mac, digest, cipher, key }: Kbkdf, job: Job): [Prf, number] {
  if (mac.name === "HMAC") {
    const hash = need("KBKDF with HMAC", "digest", digest);
    return [hmacWith(hash, key, job), hash.hash.outputLen];
  }
  checkCipherKey(need("KBKDF with CMAC", "cipher", cipher), key);
  requireNoble("CMAC", job);
  return [joined((data) => cmac(data, key) as Bytes), 16];
}

function derive(values: Kbkdf, job: Job): Bytes | Promise<Bytes> {
  const { mode, mac, key, label, context, seed, r } = values;
  if (mac.name.startsWith("KMAC")) return kmacWith(mac, key, label, job.length, job)(context);
  const [prf, size] = blockMac(values, job);
  if (seed.length !== 0 && seed.length !== size) {
    throw invalid(`seed must be empty or have the MAC's ${size} bytes, not ${seed.length}`);
  }
  // Past this, a counter would come round again and repeat a block.
  if (mode === "COUNTER") limitLength(`KBKDF with r = ${r}`, job.length, size * 2 ** r - 1);
  const fixed = concatBytes(
    label,
    new Uint8Array(values.useSeparator ? 1 : 0),
    context,
    values.useL ? bigEndian(job.length * 8) : EMPTY,
  );
  return fillBlocks(job, (counter, previous) => {
    const feedback = mode === "COUNTER" ? EMPTY : counter === 1 ? seed : previous;
    return prf(feedback, bigEndian(counter, r / 8), fixed);
  });
}

/** The key-based KDF of NIST SP 800-108, in counter or feedback mode, or over KMAC. */
export function kbkdf(options: KbkdfOptions): Promise<Uint8Array<ArrayBuffer>> {
  return call("kbkdf", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["KBKDF"],
    description: "The key-based KDF over HMAC, CMAC or KMAC (NIST SP 800-108)",
    params: PARAMS,
    providers: digestProviders(),
    check({ mac, cipher, key }): void {
      if (mac?.name === "CMAC" && cipher && key) checkCipherKey(cipher, key);
    },
    derive,
  });
}

describe(kbkdf, definition);
