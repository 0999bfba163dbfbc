/**
 * scrypt (RFC 7914).
 *
 * @module
 */
import { scryptAsync } from "@noble/hashes/scrypt.js";
import { type Bytes, utf8 } from "../internal/bytes.ts";
import { nodeCrypto } from "../internal/node_crypto.ts";
import {
  callTask,
  define,
  type Definition,
  describe,
  type Job,
  type TaskOptions,
} from "./definition.ts";
import {
  type Engines,
  fromCallback,
  limitMemory,
  NOBLE_SLICE,
  presentProviders,
  runEngines,
} from "./engines.ts";
import { type Inputs, invalid, type Values } from "./params.ts";

const PARAMS = {
  password: { type: "bytes", description: "The password", controls: ["pass"], secret: true },
  salt: { type: "bytes", description: "Unique to the password; 16 random bytes will do" },
  N: {
    type: "integer",
    description: "The cost, a power of 2; memory is about 128 * N * r bytes",
    controls: ["n", "N"],
    min: 2,
    default: 1_048_576,
  },
  r: { type: "integer", description: "The block size", min: 1, default: 8 },
  p: { type: "integer", description: "Parallelism", min: 1, default: 1 },
  maxMemory: {
    type: "integer",
    description: "The most memory to allow, in bytes",
    controls: ["maxmem_bytes"],
    min: 1,
    default: 1_074_790_400, // 1025 MiB
  },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode scrypt}. */
export type ScryptOptions = Inputs<Params> & TaskOptions;

type Scrypt = Values<Params>;

/** The limit has been applied by the time that an engine runs, and each counts in its own way. */
const NO_LIMIT = Number.MAX_SAFE_INTEGER;

/**
 * The milliseconds between noble's pauses. It starts its clock anew for each half of each of the
 * `p` lanes, so lanes that are shorter than the slice would never pause. Hence the lanes share one
 * slice, unless each is sure to fill a longer one: no machine mixes 2^15 blocks in a millisecond.
 */
function sliceFor({ N, r, p }: Scrypt): number {
  const slice = Math.floor(Math.max(NOBLE_SLICE / p, N * r / 2 ** 15, 1));
  return Math.min(slice, NOBLE_SLICE);
}

const ENGINES: Engines<Scrypt> = {
  workload: "scrypt",
  name: "scrypt",
  probe: () => ({ password: utf8("password"), salt: utf8("salt"), N: 4, r: 2, p: 3, maxMemory: 0 }),
  node: ({ password, salt, N, r, p }, length) =>
    fromCallback((done) =>
      nodeCrypto().scrypt(password, salt, length, { N, r, p, maxmem: NO_LIMIT }, done)
    ),
  noble(values, dkLen, onProgress): Promise<Bytes> {
    const { password, salt, N, r, p } = values;
    const options = { N, r, p, dkLen, onProgress, maxmem: NO_LIMIT, asyncTick: sliceFor(values) };
    return scryptAsync(password, salt, options) as Promise<Bytes>;
  },
};

function derive(values: Scrypt, job: Job): Promise<Bytes> {
  const { N, r, p, maxMemory } = values;
  if (2 ** Math.round(Math.log2(N)) !== N) throw invalid(`N must be a power of 2, not ${N}`);
  // Counted as OpenSSL counts, so that the same limit admits the same costs.
  limitMemory("scrypt", 128 * r * (N + p + 2), maxMemory);
  if (N > 2 ** 32) throw invalid("N must be at most 2^32");
  if (r * p >= 2 ** 30) throw invalid("r * p must be less than 2^30");
  return runEngines(ENGINES, values, job);
}

/**
 * Derives a key from a password with scrypt (RFC 7914). The defaults are OpenSSL's: `N` = 2^20,
 * `r` = 8 and `p` = 1, which take 1 GiB. A cost past `maxMemory` (1025 MiB unless you change it)
 * is `LIMIT_EXCEEDED`.
 *
 * @example
 * ```ts
 * import { scrypt } from "sealkit/kdf";
 * import assert from "node:assert/strict";
 *
 * const key = await scrypt({ password: "password", salt: "NaCl", N: 1024, p: 16, length: 4 });
 * assert.deepEqual([...key], [0xfd, 0xba, 0xbe, 0x1c]); // RFC 7914, section 12
 * ```
 */
export function scrypt(options: ScryptOptions): Promise<Uint8Array<ArrayBuffer>> {
  return callTask("scrypt", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["SCRYPT", "id-scrypt", "1.3.6.1.4.1.11591.4.11"],
    description: "scrypt, a memory-hard password KDF (RFC 7914)",
    params: PARAMS,
    providers: presentProviders("scrypt"),
    derive,
  });
}

describe(scrypt, definition);
