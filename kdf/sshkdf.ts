/**
 * The key derivation of SSH (RFC 4253, section 7.2).
 *
 * @module
 */
import { type Bytes, utf8 } from "../internal/bytes.ts";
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
import { fillBlocks, requireNoble } from "./primitives.ts";

const PARAMS = {
  digest: DIGEST,
  key: { type: "bytes", description: "The shared secret K, as SSH encodes it", secret: true },
  exchangeHash: { type: "bytes", description: "The exchange hash H", controls: ["xcghash"] },
  sessionId: { type: "bytes", description: "The session identifier", controls: ["session_id"] },
  type: {
    type: "string",
    description: "IVs (A, B), encryption keys (C, D) or MAC keys (E, F); the client's come first",
    choices: ["A", "B", "C", "D", "E", "F"],
  },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode sshkdf}. */
export type SshkdfOptions = Inputs<Params> & KdfOptions;

async function derive(values: Values<Params>, job: Job): Promise<Bytes> {
  requireNoble("SSHKDF", job);
  // Each block hashes all the blocks before it, so one running hash keeps the work linear.
  const running = values.digest.hash.create().update(values.key).update(values.exchangeHash);
  try {
    return await fillBlocks(job, (counter, previous) => {
      const hash = running.update(previous).clone();
      if (counter === 1) hash.update(utf8(values.type)).update(values.sessionId);
      return hash.digest() as Bytes;
    });
  } finally {
    running.destroy();
  }
}

/** The key derivation of SSH (RFC 4253). `key` includes the length that SSH puts before it. */
export function sshkdf(options: SshkdfOptions): Promise<Uint8Array<ArrayBuffer>> {
  return call("sshkdf", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["SSHKDF"],
    description: "The key derivation of SSH (RFC 4253)",
    params: PARAMS,
    providers: ["noble"],
    derive,
  });
}

describe(sshkdf, definition);
