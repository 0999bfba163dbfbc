/**
 * The KDF of ANSI X9.63 (SEC 1, section 3.6.1), which is also X9.42's concatenation KDF.
 *
 * @module
 */
import type { Bytes } from "../internal/bytes.ts";
import {
  call,
  define,
  type Definition,
  describe,
  type Job,
  type KdfOptions,
} from "./definition.ts";
import { DIGEST } from "./digest_param.ts";
import type { Inputs, Values } from "./params.ts";
import { bigEndian, digestProviders, fillBlocks, hasher } from "./primitives.ts";

const PARAMS = {
  digest: DIGEST,
  secret: {
    type: "bytes",
    description: "The shared secret",
    controls: ["secret", "key"],
    secret: true,
  },
  info: { type: "bytes", description: "The shared info", default: "", appends: true },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode x963kdf}. */
export type X963kdfOptions = Inputs<Params> & KdfOptions;

function derive({ digest, secret, info }: Values<Params>, job: Job): Promise<Bytes> {
  const hash = hasher(digest, job);
  return fillBlocks(job, (counter) => hash(secret, bigEndian(counter), info));
}

/** The KDF of ANSI X9.63, used by ECIES. The concatenation KDF of X9.42 is the same function. */
export function x963kdf(options: X963kdfOptions): Promise<Uint8Array<ArrayBuffer>> {
  return call("x963kdf", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["X963KDF", "X942KDF-CONCAT"],
    description: "The KDF of ANSI X9.63, and the concatenation KDF of ANSI X9.42",
    params: PARAMS,
    providers: digestProviders(),
    derive,
  });
}

describe(x963kdf, definition);
