/**
 * Argon2 (RFC 9106).
 *
 * @module
 */
import { argon2dAsync, argon2iAsync, argon2idAsync } from "@noble/hashes/argon2.js";
import { type Bytes, utf8 } from "../internal/bytes.ts";
import { nodeCrypto } from "../internal/node_crypto.ts";
import type { Provider } from "../internal/providers.ts";
import { subtle } from "../internal/runtime.ts";
import {
  callTask,
  define,
  type Definition,
  describe,
  type Job,
  type TaskOptions,
} from "./definition.ts";
import { fromCallback, limitMemory, NOBLE_SLICE, presentProviders, runEngines } from "./engines.ts";
import { type Inputs, invalid, type Values } from "./params.ts";

const PARAMS = {
  password: {
    type: "bytes",
    description: "The password",
    controls: ["pass"],
    secret: true,
    default: "",
    weakDefault: true,
  },
  salt: { type: "bytes", description: "Unique to the password; 16 random bytes will do", min: 8 },
  memory: {
    type: "integer",
    description: "Memory to fill in KiB, at least 8 for each lane",
    controls: ["memcost"],
    min: 8,
    max: 0xffff_ffff,
    default: 8,
    weakDefault: true,
  },
  passes: {
    type: "integer",
    description: "Passes over the memory",
    controls: ["iter"],
    min: 1,
    max: 0xffff_ffff,
    default: 3,
  },
  lanes: { type: "integer", description: "Parallelism", min: 1, max: 0xff_ffff, default: 1 },
  secret: { type: "bytes", description: "A key, or pepper", secret: true, default: "" },
  ad: { type: "bytes", description: "Associated data", default: "" },
  version: {
    type: "integer",
    description: "0x13, or the older 0x10",
    choices: [16, 19],
    default: 19,
  },
  maxMemory: {
    type: "integer",
    description: "The most memory to allow, in bytes",
    controls: ["maxmem_bytes"],
    min: 1,
    default: 0x8000_0000,
  },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode argon2id}, {@linkcode argon2i} and {@linkcode argon2d}. */
export type Argon2Options = Inputs<Params> & TaskOptions;

type Argon2 = Values<Params>;
type Variant = "Argon2d" | "Argon2i" | "Argon2id";

/** Node 24.7's `argon2`, which Bun has too. */
type NodeArgon2 = (name: string, parameters: object, done: unknown) => void;

/** The parameters that WebCrypto and Node name alike. */
function nativeParams({ salt, lanes, memory, passes, version }: Argon2): object {
  // Node has no such option, and a runtime that ignored it would give other bytes.
  if (version !== 0x13) throw new RangeError("only version 0x13 is native");
  return { nonce: salt, parallelism: lanes, memory, passes };
}

function viaNode(variant: Variant, values: Argon2, tagLength: number): Promise<Bytes> {
  const { argon2 } = nodeCrypto() as unknown as { argon2: NodeArgon2 };
  const { password: message, secret, ad: associatedData } = values;
  const parameters = { ...nativeParams(values), message, secret, associatedData, tagLength };
  return fromCallback((done) => argon2(variant.toLowerCase(), parameters, done));
}

async function viaWebCrypto(name: Variant, values: Argon2, length: number): Promise<Bytes> {
  const { password, secret: secretValue, ad: associatedData } = values;
  const algorithm = { ...nativeParams(values), name, secretValue, associatedData };
  const key = await subtle().importKey("raw-secret" as "raw", password, name, false, [
    "deriveBits",
  ]);
  return new Uint8Array(await subtle().deriveBits(algorithm, key, length * 8));
}

async function viaWasm(
  variant: Variant,
  values: Argon2,
  length: number,
  signal: AbortSignal | undefined,
): Promise<Bytes> {
  const { password, salt, memory, passes, lanes, version, secret, ad } = values;
  if (secret.length + ad.length > 0) throw new RangeError("this build takes no secret and no ad");
  const { argon2InWasm } = await import("./wasm/argon2.ts");
  const type = ["Argon2d", "Argon2i", "Argon2id"].indexOf(variant);
  return argon2InWasm({ password, salt, memory, passes, lanes, version, type, length }, signal);
}

function probe(provider: Provider): Argon2 {
  const [password, salt, secret, ad] =
    (provider === "wasm"
      ? ["password", "some salt", "", ""]
      : ["password", "some salt", "secret", "data"]).map(utf8);
  return { password, salt, secret, ad, memory: 16, passes: 2, lanes: 2, version: 19, maxMemory: 0 };
}

function derive(variant: Variant, values: Argon2, job: Job): Promise<Bytes> {
  const { memory, lanes, maxMemory } = values;
  if (job.length < 4) throw invalid(`length must be at least 4 for ${variant}, not ${job.length}`);
  if (memory < 8 * lanes) {
    throw invalid(`memory must be at least ${8 * lanes} KiB for ${lanes} lanes, not ${memory}`);
  }
  limitMemory(variant, memory * 1024, maxMemory);
  const noble = { Argon2d: argon2dAsync, Argon2i: argon2iAsync, Argon2id: argon2idAsync }[variant];
  return runEngines<Argon2>(
    {
      workload: "argon2",
      name: variant,
      probe,
      node: (values, length) => viaNode(variant, values, length),
      webcrypto: (values, length) => viaWebCrypto(variant, values, length),
      wasm: (values, length, signal) => viaWasm(variant, values, length, signal),
      noble: (values, dkLen, onProgress) =>
        noble(values.password, values.salt, {
          m: values.memory,
          t: values.passes,
          p: values.lanes,
          version: values.version,
          key: values.secret,
          personalization: values.ad,
          maxmem: 0xffff_ffff,
          asyncTick: NOBLE_SLICE,
          dkLen,
          onProgress,
        }) as Promise<Bytes>,
    },
    values,
    job,
  );
}

function callVariant(variant: Variant, options: Argon2Options): Promise<Bytes> {
  const run = (values: Argon2, job: Job): Promise<Bytes> => derive(variant, values, job);
  return callTask(variant.toLowerCase(), PARAMS, run, options);
}

/**
 * Derives a key from a password with Argon2id (RFC 9106), the first choice for passwords.
 * `memory` is in KiB. `passes` defaults to 3 and `lanes` to 1. A cost past `maxMemory` (2 GiB
 * unless you raise it) is `LIMIT_EXCEEDED`.
 *
 * @example
 * ```ts
 * import { argon2id } from "sealkit/kdf";
 * import assert from "node:assert/strict";
 *
 * const salt = crypto.getRandomValues(new Uint8Array(16)); // store it beside the data
 * const cost = { memory: 65536, passes: 3, lanes: 4 };
 * const key = await argon2id({ password: "correct horse", salt, ...cost, length: 32 });
 * assert.equal(key.length, 32);
 * ```
 */
export function argon2id(options: Argon2Options): Promise<Uint8Array<ArrayBuffer>> {
  return callVariant("Argon2id", options);
}

/** Argon2i, whose memory accesses do not depend on the password. Prefer {@linkcode argon2id}. */
export function argon2i(options: Argon2Options): Promise<Uint8Array<ArrayBuffer>> {
  return callVariant("Argon2i", options);
}

/** Argon2d, whose memory accesses all depend on the password. Prefer {@linkcode argon2id}. */
export function argon2d(options: Argon2Options): Promise<Uint8Array<ArrayBuffer>> {
  return callVariant("Argon2d", options);
}

/** One variant of Argon2 for the registry. */
function definition(variant: Variant): Definition {
  return define({
    names: [variant.toUpperCase()],
    description: `${variant}, a memory-hard password KDF (RFC 9106)`,
    params: {
      ...PARAMS,
      size: { type: "integer", description: "Fixes the output size", min: 4, optional: true },
      threads: {
        type: "integer",
        description: "At most lanes; changes nothing, as the provider picks its threads",
        min: 1,
        max: 0xff_ffff,
        default: 1,
      },
      earlyClean: {
        type: "boolean",
        description: "Changes nothing; dispose of the context to wipe the password",
        controls: ["early_clean"],
        default: false,
      },
    },
    providers: presentProviders("argon2"),
    fixedSize: ({ size }) => size,
    derive(values, job): Promise<Bytes> {
      if (values.threads > values.lanes) throw invalid("threads must not be more than lanes");
      return derive(variant, values, job);
    },
  });
}

describe(argon2d, () => definition("Argon2d"));
describe(argon2i, () => definition("Argon2i"));
describe(argon2id, () => definition("Argon2id"));
