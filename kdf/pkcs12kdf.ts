/**
 * The password KDF of PKCS #12 (RFC 7292, appendix B.2).
 *
 * @module
 */
import { type Bytes, wipe } from "../internal/bytes.ts";
import { Pacer } from "../internal/pacer.ts";
import {
  callTask,
  define,
  type Definition,
  describe,
  type Job,
  type TaskOptions,
} from "./definition.ts";
import { DIGEST } from "./digest_param.ts";
import { stepper, withProgress } from "./engines.ts";
import type { Inputs, Values } from "./params.ts";
import { fillBlocks, requireNoble } from "./primitives.ts";

const PARAMS = {
  digest: DIGEST,
  password: {
    type: "bytes",
    description: "The password; PKCS #12 files use UTF-16BE with two zero bytes at the end",
    controls: ["pass"],
    secret: true,
  },
  salt: { type: "bytes", description: "The salt" },
  id: {
    type: "integer",
    description: "1 for a key, 2 for an IV, 3 for a MAC key",
    max: 255,
    default: 0,
    weakDefault: true,
  },
  iterations: {
    type: "integer",
    description: "The cost",
    controls: ["iter"],
    min: 1,
    max: 0xffff_ffff,
    default: 1,
    weakDefault: true,
  },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode pkcs12kdf}. */
export type Pkcs12kdfOptions = Inputs<Params> & TaskOptions;

/** The RFC's I: the salt, then the password, each repeated to fill whole blocks of `size`. */
function initialInput(salt: Bytes, password: Bytes, size: number): Bytes {
  const [split, rest] = [salt, password].map(({ length }) => Math.ceil(length / size) * size);
  return new Uint8Array(split + rest).map((_, i) =>
    i < split ? salt[i % salt.length] : password[(i - split) % password.length]
  );
}

/** Step 6C: adds one, and `hash` repeated to `size` bytes, to each big-endian block of `input`. */
function advance(input: Bytes, hash: Bytes, size: number): void {
  for (let start = 0; start < input.length; start += size) {
    for (let i = size - 1, carry = 1; i >= 0; i--, carry >>= 8) {
      carry += input[start + i] + hash[i % hash.length];
      input[start + i] = carry;
    }
  }
}

async function stretch(values: Values<Params>, job: Job): Promise<Bytes> {
  const { digest: { hash }, password, salt, id, iterations } = values;
  const diversifier = new Uint8Array(hash.blockLen).fill(id);
  const input = initialInput(salt, password, hash.blockLen);
  const blocks = Math.ceil(job.length / hash.outputLen);
  const [fresh, work] = [hash.create(), hash.create()];
  const pacer = new Pacer(job.signal);
  const step = stepper(job);
  try {
    return await fillBlocks(job, async (counter, previous) => {
      if (counter > 1) advance(input, previous, hash.blockLen);
      const block = hash.create().update(diversifier).update(input).digest() as Bytes;
      for (let done = 1; done < iterations; done++) {
        fresh._cloneInto(work).update(block).digestInto(block);
        if (done % 256 !== 0) continue;
        if (pacer.due) await pacer.pause();
        step((counter - 1 + done / iterations) / blocks);
      }
      return block;
    });
  } finally {
    work.destroy();
    wipe(input);
  }
}

function derive(values: Values<Params>, job: Job): Promise<Bytes> {
  requireNoble("PKCS12KDF", job);
  return withProgress(job, () => stretch(values, job));
}

/**
 * The password KDF of PKCS #12 (RFC 7292), for reading existing files. As in OpenSSL, `password`
 * is hashed as given: to match a PKCS #12 file, pass UTF-16BE with two zero bytes at the end.
 */
export function pkcs12kdf(options: Pkcs12kdfOptions): Promise<Uint8Array<ArrayBuffer>> {
  return callTask("pkcs12kdf", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["PKCS12KDF"],
    description: "The password KDF of PKCS #12 (RFC 7292)",
    params: PARAMS,
    providers: ["noble"],
    derive,
  });
}

describe(pkcs12kdf, definition);
