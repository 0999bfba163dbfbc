/**
 * The ASN.1 KDF of ANSI X9.42 (RFC 2631, section 2.1.2). Each block hashes the secret and:
 *
 * @module
 */
//
//   SEQUENCE {
//     SEQUENCE { wrapping algorithm OID, counter OCTET STRING },
//     [0] partyUInfo, [1] partyVInfo, [2] suppPubInfo, [3] suppPrivInfo  -- optional OCTET STRINGs
//   }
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
import { type Inputs, invalid, unknownName, type Values } from "./params.ts";
import { bigEndian, digestProviders, fillBlocks, hasher } from "./primitives.ts";

/** A key-wrapping algorithm. Only its identifier and the size of its key enter the derivation. */
interface Wrap {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly bits: number;
  /** The contents of its DER object identifier. */
  readonly oid: readonly number[];
}

function aesWrap(bits: number, arc: number): Wrap {
  return {
    name: `AES-${bits}-WRAP`,
    aliases: [`ID-AES${bits}-WRAP`, `AES${bits}-WRAP`, `2.16.840.1.101.3.4.1.${arc}`],
    bits,
    oid: [0x60, 0x86, 0x48, 0x01, 0x65, 0x03, 0x04, 0x01, arc],
  };
}

function resolveWrap(name: string): Wrap {
  const wraps: Wrap[] = [aesWrap(128, 5), aesWrap(192, 25), aesWrap(256, 45), {
    name: "DES3-WRAP",
    aliases: ["ID-SMIME-ALG-CMS3DESWRAP", "1.2.840.113549.1.9.16.3.6"],
    bits: 192,
    oid: [0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 0x01, 0x09, 0x10, 0x03, 0x06],
  }];
  const found = wraps.find((wrap) => [wrap.name, ...wrap.aliases].includes(name.toUpperCase()));
  if (found) return found;
  throw unknownName("cekAlgorithm", name, wraps.map((wrap) => wrap.name).join(", "));
}

const PARAMS = {
  digest: DIGEST,
  secret: {
    type: "bytes",
    description: "The shared secret",
    controls: ["secret", "key"],
    secret: true,
  },
  cekAlgorithm: {
    type: "string",
    description: "What the key is for: AES-128-WRAP, AES-192-WRAP, AES-256-WRAP or DES3-WRAP",
    controls: ["cekalg"],
    resolve: resolveWrap,
  },
  partyUInfo: {
    type: "bytes",
    description: "Public data from the initiator",
    controls: ["partyu-info", "ukm"],
    default: "",
  },
  partyVInfo: {
    type: "bytes",
    description: "Public data from the responder",
    controls: ["partyv-info"],
    default: "",
  },
  suppPubInfo: {
    type: "bytes",
    description: "Other public data; takes the place of the key's size",
    controls: ["supp-pubinfo"],
    optional: true,
  },
  suppPrivInfo: {
    type: "bytes",
    description: "Other private data",
    controls: ["supp-privinfo"],
    secret: true,
    default: "",
  },
  acvpInfo: {
    type: "bytes",
    description: "The four fields above, already encoded as DER",
    controls: ["acvp-info"],
    secret: true,
    default: "",
  },
  useKeyBits: {
    type: "boolean",
    description: "Whether the size of the wrapping key is encoded",
    controls: ["use-keybits"],
    default: true,
  },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode x942kdf}. */
export type X942kdfOptions = Inputs<Params> & KdfOptions;

/** The tag and length of a DER element with `length` bytes of contents. */
function header(tag: number, length: number): Bytes {
  if (length < 0x80) return Uint8Array.of(tag, length);
  const size = Math.ceil(length.toString(16).length / 2);
  return Uint8Array.of(tag, 0x80 + size, ...bigEndian(length, size));
}

/** An explicitly tagged OCTET STRING, or nothing for no bytes. */
function field(contents: Bytes, number: number): Bytes[] {
  if (contents.length === 0) return [];
  const inner = header(0x04, contents.length);
  return [header(0xa0 + number, inner.length + contents.length), inner, contents];
}

async function derive(values: Values<Params>, job: Job): Promise<Bytes> {
  const { cekAlgorithm: { oid, bits }, partyUInfo, partyVInfo, suppPrivInfo, acvpInfo } = values;
  const fields = [partyUInfo, partyVInfo, values.suppPubInfo ?? EMPTY, suppPrivInfo];
  if (acvpInfo.length > 0 && fields.some((contents) => contents.length > 0)) {
    throw invalid("acvpInfo cannot be combined with the party or supplementary fields");
  }
  if (!values.suppPubInfo && values.useKeyBits) fields[2] = bigEndian(bits);
  const hash = hasher(values.digest, job);
  const keyInfo = Uint8Array.of(0x30, oid.length + 8, 0x06, oid.length, ...oid, 0x04, 4);
  const rest = concatBytes(acvpInfo, ...fields.flatMap(field));
  const start = concatBytes(header(0x30, keyInfo.length + 4 + rest.length), keyInfo);
  try {
    return await fillBlocks(job, (counter) => hash(values.secret, start, bigEndian(counter), rest));
  } finally {
    wipe(rest);
  }
}

/** The ASN.1 KDF of ANSI X9.42 (RFC 2631). For its concatenation KDF, see {@linkcode x963kdf}. */
export function x942kdf(options: X942kdfOptions): Promise<Uint8Array<ArrayBuffer>> {
  return call("x942kdf", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["X942KDF-ASN1", "X942KDF"],
    description: "The ASN.1 KDF of ANSI X9.42 (RFC 2631)",
    params: PARAMS,
    providers: digestProviders(),
    derive,
  });
}

describe(x942kdf, definition);
