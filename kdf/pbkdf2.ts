/**
 * PBKDF2 (RFC 8018, section 5.2).
 *
 * @module
 */
import { hmac } from "@noble/hashes/hmac.js";
import { type Bytes, utf8, viewOf } from "../internal/bytes.ts";
import { nodeCrypto } from "../internal/node_crypto.ts";
import { Pacer } from "../internal/pacer.ts";
import { subtle } from "../internal/runtime.ts";
import {
  callTask,
  define,
  type Definition,
  describe,
  type Job,
  type TaskOptions,
} from "./definition.ts";
import { resolveDigest } from "./digest_param.ts";
import { fromCallback, presentProviders, runEngines } from "./engines.ts";
import { type Inputs, invalid, type Values } from "./params.ts";

const PARAMS = {
  digest: {
    type: "string",
    description: "The hash function of the HMAC",
    controls: ["digest", "md"],
    resolve: resolveDigest,
    default: "SHA1",
    weakDefault: true,
  },
  password: { type: "bytes", description: "The password", controls: ["pass"], secret: true },
  salt: { type: "bytes", description: "Unique to the password; 16 random bytes will do" },
  iterations: {
    type: "integer",
    description: "The cost",
    controls: ["iter"],
    min: 1,
    max: 0xffff_ffff,
    default: 2048,
    weakDefault: true,
  },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode pbkdf2}. */
export type Pbkdf2Options = Inputs<Params> & TaskOptions;

type Pbkdf2 = Values<Params>;

function viaNode({ digest, password, salt, iterations }: Pbkdf2, length: number): Promise<Bytes> {
  const name = digest.name.toLowerCase();
  return fromCallback((done) =>
    nodeCrypto().pbkdf2(password, salt, iterations, length, name, done)
  );
}

async function viaWebCrypto(values: Pbkdf2, length: number): Promise<Bytes> {
  const { digest, password, salt, iterations } = values;
  const key = await subtle().importKey("raw", password, "PBKDF2", false, ["deriveBits"]);
  const algorithm = { name: "PBKDF2", hash: digest.webcrypto as string, salt, iterations };
  return new Uint8Array(await subtle().deriveBits(algorithm, key, length * 8));
}

/** How many iterations run between looks at the clock. */
const BATCH = 256;

/** The loop over noble's HMAC. noble's own PBKDF2 can neither be stopped nor report progress. */
async function viaNoble(
  { digest, password, salt, iterations }: Pbkdf2,
  length: number,
  step?: (fraction: number) => void,
): Promise<Bytes> {
  const { iHash, oHash, outputLen } = hmac.create(digest.hash, password);
  const work = iHash.clone();
  const u = new Uint8Array(outputLen);
  const index = new Uint8Array(4);
  const iterate = (block: Bytes, count: number): void => {
    for (let round = 0; round < count; round++) {
      iHash._cloneInto(work).update(u).digestInto(u);
      oHash._cloneInto(work).update(u).digestInto(u);
      for (let i = 0; i < block.length; i++) block[i] ^= u[i];
    }
  };
  const key = new Uint8Array(length);
  const blocks = Math.ceil(length / outputLen);
  const pacer = new Pacer();
  try {
    for (let n = 0; n < blocks; n++) {
      const block = key.subarray(n * outputLen, (n + 1) * outputLen);
      viewOf(index).setUint32(0, n + 1);
      iHash._cloneInto(work).update(salt).update(index).digestInto(u);
      oHash._cloneInto(work).update(u).digestInto(u);
      block.set(u.subarray(0, block.length));
      for (let done = 1; done <= iterations; done += BATCH) {
        iterate(block, Math.min(BATCH, iterations - done));
        if (pacer.due) await pacer.pause();
        step?.((n + done / iterations) / blocks);
      }
    }
    return key;
  } finally {
    for (const state of [iHash, oHash, work]) state.destroy();
    u.fill(0);
  }
}

function derive(values: Pbkdf2, job: Job): Promise<Bytes> {
  const { digest } = values;
  return runEngines<Pbkdf2>(
    {
      workload: "pbkdf2",
      name: `PBKDF2 with ${digest.name}`,
      probe: () => ({ digest, password: utf8("password"), salt: utf8("salt"), iterations: 3 }),
      node: viaNode,
      webcrypto: digest.webcrypto ? viaWebCrypto : undefined,
      noble: viaNoble,
    },
    values,
    job,
  );
}

/**
 * Derives a key from a password with PBKDF2 (RFC 8018). It needs no memory, so it resists
 * guessing less well than Argon2id or scrypt: pick it where a format or a rule asks for it.
 *
 * @example
 * ```ts
 * import { pbkdf2 } from "sealkit/kdf";
 * import assert from "node:assert/strict";
 *
 * const options = { digest: "sha1", password: "password", salt: "salt", iterations: 4096 };
 * const key = await pbkdf2({ ...options, length: 4 });
 * assert.deepEqual([...key], [0x4b, 0x00, 0x79, 0x01]); // RFC 6070
 * ```
 */
export function pbkdf2(options: Pbkdf2Options): Promise<Uint8Array<ArrayBuffer>> {
  return callTask("pbkdf2", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["PBKDF2", "1.2.840.113549.1.5.12"],
    description: "PBKDF2, an iterated password KDF (RFC 8018)",
    params: {
      ...PARAMS,
      pkcs5: {
        type: "boolean",
        description: "Turn off to enforce the lower bounds of NIST SP 800-132",
        default: true,
      },
    },
    providers: presentProviders("pbkdf2"),
    derive(values, job): Promise<Bytes> {
      const { pkcs5, salt, iterations } = values;
      if (!pkcs5 && (job.length < 14 || salt.length < 16 || iterations < 1000)) {
        throw invalid(
          "with pkcs5 off, PBKDF2 needs a length of 14, a salt of 16 bytes and 1000 iterations",
        );
      }
      return derive(values, job);
    },
  });
}

describe(pbkdf2, definition);
