/**
 * HKDF (RFC 5869). Protocols make many small calls, so unless WebCrypto is pinned these run to the
 * end before the first `await`, on the caller's own bytes.
 *
 * @module
 */
import { hkdf as nobleHkdf } from "@noble/hashes/hkdf.js";
import {
  borrowBytes,
  type Bytes,
  copyBytesOrText,
  EMPTY,
  equalBytes,
  isBytes,
  utf8,
} from "../internal/bytes.ts";
import type { Digest } from "../internal/digests.ts";
import { hmac, hmacProvider, nodeDigestName } from "../internal/hmac.ts";
import { nodeCrypto } from "../internal/node_crypto.ts";
import { checkOptions } from "../internal/options.ts";
import { isPending } from "../internal/promises.ts";
import { passesSelfTest } from "../internal/providers.ts";
import { runtime } from "../internal/runtime.ts";
import {
  define,
  type Definition,
  describe,
  type Job,
  type KdfOptions,
  readJob,
} from "./definition.ts";
import { DIGEST, resolveDigest } from "./digest_param.ts";
import { checkLength, expand, expandByHmac, extract, type Result } from "./hkdf_steps.ts";
import { type Inputs, need, readParams, type Values } from "./params.ts";
import { digestProviders } from "./primitives.ts";

const PARAMS = {
  digest: DIGEST,
  key: { type: "bytes", description: "The input key material", secret: true },
  salt: { type: "bytes", description: "The salt of the extract step", default: "" },
  info: { type: "bytes", description: "What the key is for", default: "", appends: true },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode hkdf}. */
export type HkdfOptions = Inputs<Params> & KdfOptions;
/** The options of {@linkcode hkdfExtract}. */
export type HkdfExtractOptions = Omit<HkdfOptions, "info" | "length">;
/** The options of {@linkcode hkdfExpand}. */
export type HkdfExpandOptions = Omit<HkdfOptions, "salt">;

type Hkdf = Values<Params>;

/** Node's names for the digests with which its HKDF has passed the self-test. */
const trusted = /* @__PURE__ */ new Map<Digest, string>();

function testNode(digest: Digest): string | undefined {
  const name = nodeDigestName(digest) as string;
  const verdict = passesSelfTest(`node hkdf ${name}`, () => {
    const [key, salt, info] = ["key", "salt", "info"].map(utf8);
    const native = new Uint8Array(nodeCrypto().hkdfSync(name, key, salt, info, 72));
    return equalBytes(native, nobleHkdf(digest.hash, key, salt, info, 72));
  });
  if (verdict === true) trusted.set(digest, name);
  return trusted.get(digest);
}

/** Node's one-call HKDF, or nothing if it is slower, unchecked as yet, or refuses the input. */
function viaNode({ digest, key, salt, info }: Hkdf, length: number): Bytes | undefined {
  // Node itself wraps each call in a key object and a job, which costs more than a few HMACs.
  if (runtime() === "node" && length <= 2 * digest.hash.outputLen) return undefined;
  const name = trusted.get(digest) ?? testNode(digest);
  if (!name) return undefined;
  try {
    return new Uint8Array(nodeCrypto().hkdfSync(name, key, salt, info, length));
  } catch {
    return undefined; // It takes at most 1024 bytes of info.
  }
}

async function inTwoSteps({ digest, key, salt, info }: Hkdf, job: Job): Promise<Bytes> {
  const extracted = hmac(digest, salt, key, job.chosen);
  const secret = isPending(extracted) ? await extracted : extracted;
  try {
    return await expandByHmac(digest, secret, info, job);
  } finally {
    secret.fill(0);
  }
}

function extractAndExpand(values: Hkdf, job: Job): Result {
  const { digest, key, salt, info } = values;
  checkLength(digest, job.length);
  job.chosen = hmacProvider(digest, job.provider, "hkdf");
  if (job.chosen === "noble") return nobleHkdf(digest.hash, key, salt, info, job.length) as Bytes;
  return job.chosen === "node" && viaNode(values, job.length) || inTwoSteps(values, job);
}

function borrow(value: unknown, name: string): Bytes {
  return isBytes(value) ? borrowBytes(value, name) : copyBytesOrText(value, name);
}

function read(where: string, known: readonly string[], options: object): Hkdf {
  const given = checkOptions(options as Record<string, unknown>, known, where);
  const { digest, key, salt = EMPTY, info = EMPTY, provider } = given;
  if (provider === "webcrypto" || typeof digest !== "string" || key === undefined) {
    return readParams(where, PARAMS, given);
  }
  // On Bun, walking the table and copying take as long as the derivation itself.
  return {
    digest: resolveDigest(digest),
    key: borrow(key, "key"),
    salt: borrow(salt, "salt"),
    info: borrow(info, "info"),
  };
}

const OPTIONS = ["digest", "key", "salt", "info", "length", "provider"];
const EXTRACT_OPTIONS = ["digest", "key", "salt", "provider"];
const EXPAND_OPTIONS = ["digest", "key", "info", "length", "provider"];

/**
 * Derives keys from a secret that is already hard to guess, with HKDF (RFC 5869). It is not for
 * passwords. `length` is at most 255 times the size of the digest.
 *
 * @example
 * ```ts
 * import { hkdf } from "sealkit/kdf";
 * import assert from "node:assert/strict";
 *
 * const key = crypto.getRandomValues(new Uint8Array(32));
 * const forFiles = await hkdf({ digest: "sha256", key, info: "files", length: 32 });
 * const forNames = await hkdf({ digest: "sha256", key, info: "names", length: 32 });
 * assert.notDeepEqual(forFiles, forNames);
 * ```
 */
// deno-lint-ignore require-await
export async function hkdf(options: HkdfOptions): Promise<Uint8Array<ArrayBuffer>> {
  return extractAndExpand(read("hkdf", OPTIONS, options), readJob("hkdf", options));
}

/** The first step of {@linkcode hkdf}: condenses `key` into a key of the digest's size. */
// deno-lint-ignore require-await
export async function hkdfExtract(options: HkdfExtractOptions): Promise<Uint8Array<ArrayBuffer>> {
  const { digest, key, salt } = read("hkdfExtract", EXTRACT_OPTIONS, options);
  return hmac(digest, salt, key, options.provider);
}

/** The second step of {@linkcode hkdf}: stretches `key`, which must be uniformly random. */
// deno-lint-ignore require-await
export async function hkdfExpand(options: HkdfExpandOptions): Promise<Uint8Array<ArrayBuffer>> {
  const { digest, key, info } = read("hkdfExpand", EXPAND_OPTIONS, options);
  return expand(digest, key, info, readJob("hkdfExpand", options));
}

function definition(): Definition {
  return define({
    names: ["HKDF"],
    description: "HKDF, extract-then-expand with HMAC (RFC 5869)",
    params: {
      ...PARAMS,
      mode: {
        type: "string",
        description: "Which steps to run",
        choices: ["EXTRACT_AND_EXPAND", "EXTRACT_ONLY", "EXPAND_ONLY"],
        default: "EXTRACT_AND_EXPAND",
      },
    },
    providers: digestProviders("hkdf"),
    fixedSize: ({ mode, digest }) =>
      mode === "EXTRACT_ONLY" ? need("HKDF", "digest", digest).hash.outputLen : undefined,
    derive(values, job): Result {
      const { mode, digest, key, salt, info } = values;
      if (mode === "EXTRACT_ONLY") return extract(digest, key, salt, job);
      return mode === "EXPAND_ONLY"
        ? expand(digest, key, info, job)
        : extractAndExpand(values, job);
    },
  });
}

describe(hkdf, definition);
