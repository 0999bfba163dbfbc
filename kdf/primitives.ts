// The hashing that the block-by-block KDFs share, on whichever provider a job uses.
import { type Bytes, concatBytes, EMPTY, equalBytes, ownBytes, utf8 } from "../internal/bytes.ts";
import type { Digest } from "../internal/digests.ts";
import { SealkitError } from "../internal/errors.ts";
import { hmac, hmacProvider, nodeDigestName } from "../internal/hmac.ts";
import { nodeCrypto } from "../internal/node_crypto.ts";
import { Pacer } from "../internal/pacer.ts";
import { passesSelfTest, type Provider, providerOrder } from "../internal/providers.ts";
import { builtinModule, subtle } from "../internal/runtime.ts";
import type { Job } from "./definition.ts";

/** A hash or a keyed MAC of the concatenation of `parts`. */
export type Prf = (...parts: Uint8Array[]) => Bytes | Promise<Bytes>;

/** The providers of hashes and HMAC on this runtime, in the order of `hmacProvider`. */
export function digestProviders(workload: "hmac" | "hkdf" = "hmac"): Provider[] {
  const direct = providerOrder(workload).filter((provider) =>
    provider === "noble" || provider === "node" && builtinModule("crypto")
  );
  return globalThis.crypto?.subtle ? [...direct, "webcrypto"] : direct;
}

/** Makes a {@linkcode Prf} of a function that is done with its input when it returns. */
export function joined(compute: (data: Bytes) => Bytes | Promise<Bytes>): Prf {
  return (...parts) => {
    const data = concatBytes(...parts);
    const result = compute(data);
    data.fill(0);
    return result;
  };
}

async function subtleHash(digest: Digest, data: Bytes): Promise<Bytes> {
  const run = async (data: Bytes): Promise<Bytes> =>
    new Uint8Array(await subtle().digest(digest.webcrypto as string, data));
  const result = await run(data);
  const works = await passesSelfTest(`webcrypto hash ${digest.name}`, async () => {
    const probe = utf8(digest.name);
    return equalBytes(await run(probe), digest.hash(probe));
  });
  if (works) return result;
  throw new SealkitError("UNSUPPORTED", `WebCrypto's ${digest.name} does not work here`);
}

/** The plain hash `digest`. */
export function hasher(digest: Digest, job: Job): Prf {
  job.chosen = hmacProvider(digest, job.provider);
  if (job.chosen === "noble") return joined((data) => digest.hash(data) as Bytes);
  if (job.chosen === "webcrypto") return joined((data) => subtleHash(digest, data));
  const name = nodeDigestName(digest) as string;
  return joined((data) => ownBytes(nodeCrypto().createHash(name).update(data).digest()));
}

/** HMAC with `digest` under `key`. */
export function hmacWith(digest: Digest, key: Bytes, job: Job): Prf {
  const provider = job.chosen = hmacProvider(digest, job.provider);
  return joined((data) => hmac(digest, key, data, provider));
}

/** Records that `job` runs on noble, the only provider of `what`. */
export function requireNoble(what: string, job: Job): void {
  job.chosen = "noble";
  if ((job.provider ?? "noble") === "noble") return;
  throw new SealkitError("UNSUPPORTED", `the ${job.provider} provider does not have ${what}`);
}

/** `value` as a big-endian number of `size` bytes. */
export function bigEndian(value: number, size: number = 4): Bytes {
  const bytes = new Uint8Array(size);
  for (let i = size - 1; i >= 0; i--, value = Math.floor(value / 256)) bytes[i] = value % 256;
  return bytes;
}

/**
 * Fills the output of `job` with blocks, cutting the last to fit. `next` gets the number of the
 * block, counted from 1, and the block before it, and returns a new array.
 */
export async function fillBlocks(
  job: Job,
  next: (counter: number, previous: Bytes) => Bytes | Promise<Bytes>,
): Promise<Bytes> {
  const output = new Uint8Array(job.length);
  const pacer = new Pacer(job.signal);
  let previous = EMPTY;
  for (let counter = 1, offset = 0; offset < output.length; counter++) {
    const block = await next(counter, previous);
    output.set(block.subarray(0, output.length - offset), offset);
    offset += block.length;
    previous.fill(0);
    previous = block;
    if (pacer.due) await pacer.pause();
  }
  previous.fill(0);
  return output;
}
