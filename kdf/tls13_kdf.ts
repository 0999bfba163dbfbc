/**
 * The steps of the TLS 1.3 key schedule (RFC 8446, section 7.1).
 *
 * @module
 */
import { type Bytes, concatBytes, EMPTY, wipe } from "../internal/bytes.ts";
import {
  call,
  define,
  type Definition,
  describe,
  type Job,
  type KdfOptions,
} from "./definition.ts";
import { DIGEST } from "./digest_param.ts";
import { expand, extract } from "./hkdf_steps.ts";
import { type Inputs, invalid, need, requireLength, type Values } from "./params.ts";
import { bigEndian, digestProviders } from "./primitives.ts";

const PARAMS = {
  mode: {
    type: "string",
    description: "The next secret of the schedule, or HKDF-Expand-Label",
    choices: ["EXTRACT_ONLY", "EXPAND_ONLY"],
  },
  digest: DIGEST,
  key: {
    type: "bytes",
    description: "The secret to expand, or the input to extract (zeros if left out)",
    secret: true,
    optional: true,
  },
  salt: {
    type: "bytes",
    description: "To extract: the previous secret of the schedule, if any",
    secret: true,
    optional: true,
  },
  prefix: { type: "bytes", description: 'What precedes the label: "tls13 " in TLS', default: "" },
  label: { type: "bytes", description: 'The label; to extract, "derived"', default: "" },
  data: { type: "bytes", description: "To expand: the context", max: 255, default: "" },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode tls13Kdf}. */
export type Tls13KdfOptions = Inputs<Params> & KdfOptions;

type Tls13 = Values<Params>;

function expandLabel(
  values: Tls13,
  secret: Bytes,
  context: Bytes,
  job: Job,
): Bytes | Promise<Bytes> {
  const label = concatBytes(values.prefix, values.label);
  if (label.length > 255) {
    throw invalid(`prefix and label must have at most 255 bytes together, not ${label.length}`);
  }
  const info = concatBytes(
    bigEndian(job.length, 2),
    bigEndian(label.length, 1),
    label,
    bigEndian(context.length, 1),
    context,
  );
  return expand(values.digest, secret, info, job);
}

async function derive(values: Tls13, job: Job): Promise<Bytes> {
  const { mode, digest, key, salt, data } = values;
  if (mode === "EXPAND_ONLY") return expandLabel(values, need("TLS13-KDF", "key", key), data, job);
  requireLength("TLS13-KDF", job.length, digest.hash.outputLen);
  const derived = salt ? await expandLabel(values, salt, digest.hash(EMPTY) as Bytes, job) : EMPTY;
  const secret = await extract(digest, key ?? new Uint8Array(job.length), derived, job);
  wipe(derived);
  return secret;
}

/**
 * One step of the TLS 1.3 key schedule (RFC 8446). `EXPAND_ONLY` is HKDF-Expand-Label.
 * `EXTRACT_ONLY` gives the next secret from the previous one (`salt`) and a new input (`key`), and
 * `length` must then be the digest's size. For the first secret, leave `salt` out: an empty one is
 * not the same. Pass `prefix: "tls13 "` for TLS and QUIC.
 */
export function tls13Kdf(options: Tls13KdfOptions): Promise<Uint8Array<ArrayBuffer>> {
  return call("tls13Kdf", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["TLS13-KDF"],
    description: "The steps of the TLS 1.3 key schedule (RFC 8446)",
    params: PARAMS,
    providers: digestProviders(),
    fixedSize: ({ mode, digest }) =>
      mode === "EXTRACT_ONLY" ? need("TLS13-KDF", "digest", digest).hash.outputLen : undefined,
    derive,
  });
}

describe(tls13Kdf, definition);
