/**
 * The one-step KDF of NIST SP 800-56C, section 4, also known as Concat KDF.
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
import { resolveDigest } from "./digest_param.ts";
import { kmacWith, type Mac, resolveMac } from "./macs.ts";
import { type Inputs, invalid, need, unknownName, type Values } from "./params.ts";
import {
  bigEndian,
  digestProviders,
  fillBlocks,
  hasher,
  hmacWith,
  type Prf,
} from "./primitives.ts";

function resolveHmacOrKmac(name: string): Mac {
  const mac = resolveMac(name);
  if (mac.name === "CMAC") throw unknownName("MAC for SSKDF", name, "HMAC, KMAC128, KMAC256");
  return mac;
}

const PARAMS = {
  digest: {
    type: "string",
    description: "The hash function; not needed with KMAC",
    controls: ["digest", "md"],
    resolve: resolveDigest,
    optional: true,
  },
  mac: {
    type: "string",
    description: "HMAC, KMAC128 or KMAC256; the plain hash if left out",
    resolve: resolveHmacOrKmac,
    optional: true,
  },
  secret: {
    type: "bytes",
    description: "The shared secret",
    controls: ["secret", "key"],
    secret: true,
  },
  info: { type: "bytes", description: "The fixed info", default: "", appends: true },
  salt: { type: "bytes", description: "The key of the MAC; unused without one", default: "" },
  macLength: {
    type: "integer",
    description: "The size of a KMAC block: 20, 28, 32, 48 or 64; the whole output if left out",
    controls: ["maclen", "outlen"],
    min: 1,
    optional: true,
  },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode sskdf}. */
export type SskdfOptions = Inputs<Params> & KdfOptions;

type Sskdf = Values<Params>;

/** The standard's auxiliary function H. */
function auxiliary({ digest, mac, salt, macLength }: Sskdf, job: Job): Prf {
  if (!mac) return hasher(need("SSKDF", "digest", digest), job);
  // The default salt is zeros, which for HMAC is the same key as an empty one.
  if (mac.name === "HMAC") return hmacWith(need("SSKDF", "digest", digest), salt, job);
  const size = macLength ?? job.length;
  if (![job.length, 20, 28, 32, 48, 64].includes(size)) {
    throw invalid(`macLength must be 20, 28, 32, 48, 64 or the output's length, not ${size}`);
  }
  const key = salt.length > 0 ? salt : new Uint8Array(mac.name === "KMAC128" ? 164 : 132);
  return kmacWith(mac, key, utf8("KDF"), size, job);
}

function derive(values: Sskdf, job: Job): Promise<Bytes> {
  const prf = auxiliary(values, job);
  return fillBlocks(job, (counter) => prf(bigEndian(counter), values.secret, values.info));
}

/** The one-step KDF of NIST SP 800-56C over a hash, HMAC or KMAC. JOSE calls it Concat KDF. */
export function sskdf(options: SskdfOptions): Promise<Uint8Array<ArrayBuffer>> {
  return call("sskdf", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["SSKDF"],
    description: "The one-step KDF over a hash, HMAC or KMAC (NIST SP 800-56C)",
    params: PARAMS,
    providers: digestProviders(),
    derive,
  });
}

describe(sskdf, definition);
