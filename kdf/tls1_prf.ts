/**
 * The PRF of TLS 1.2 (RFC 5246, section 5), and of TLS 1.0 and 1.1 (RFC 2246, section 5).
 *
 * @module
 */
import { type Bytes, wipe } from "../internal/bytes.ts";
import { type Digest, getDigest } from "../internal/digests.ts";
import {
  call,
  define,
  type Definition,
  describe,
  type Job,
  type KdfOptions,
} from "./definition.ts";
import { type Inputs, invalid, type Values } from "./params.ts";
import { digestProviders, fillBlocks, hmacWith } from "./primitives.ts";

/** One digest, or the two that TLS used before 1.2. */
function resolveDigests(name: string): { name: string; parts: Digest[] } {
  const parts = (name.toUpperCase() === "MD5-SHA1" ? ["MD5", "SHA1"] : [name]).map(getDigest);
  return { name: parts.map((digest) => digest.name).join("-"), parts };
}

const PARAMS = {
  digest: {
    type: "string",
    description: "The hash function; MD5-SHA1 for TLS 1.0 and 1.1",
    controls: ["digest", "md"],
    resolve: resolveDigests,
  },
  secret: { type: "bytes", description: "The secret", secret: true },
  seed: { type: "bytes", description: "The label, then the seed", appends: true },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode tls1Prf}. */
export type Tls1PrfOptions = Inputs<Params> & KdfOptions;

/** The RFC's P_hash. */
async function expand(digest: Digest, secret: Bytes, seed: Bytes, job: Job): Promise<Bytes> {
  const mac = hmacWith(digest, secret, job);
  let chain = new Uint8Array(seed);
  const output = await fillBlocks(job, async () => {
    const next = await mac(chain);
    wipe(chain);
    return mac(chain = next, seed);
  });
  wipe(chain);
  return output;
}

async function derive({ digest, secret, seed }: Values<Params>, job: Job): Promise<Bytes> {
  if (seed.length === 0) throw invalid("seed must not be empty");
  const [first, second] = digest.parts;
  if (!second) return await expand(first, secret, seed, job);
  // The halves of a secret of odd length share its middle byte.
  const half = Math.ceil(secret.length / 2);
  const output = await expand(first, secret.subarray(0, half), seed, job);
  const mask = await expand(second, secret.subarray(secret.length - half), seed, job);
  for (let i = 0; i < output.length; i++) output[i] ^= mask[i];
  wipe(mask);
  return output;
}

/** The PRF of TLS 1.0 to 1.2. `seed` is the RFC's label followed by its seed. */
export function tls1Prf(options: Tls1PrfOptions): Promise<Uint8Array<ArrayBuffer>> {
  return call("tls1Prf", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["TLS1-PRF"],
    description: "The PRF of TLS 1.0 to 1.2 (RFC 2246, RFC 5246)",
    params: PARAMS,
    providers: digestProviders(),
    derive,
  });
}

describe(tls1Prf, definition);
