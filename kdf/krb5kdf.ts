/**
 * Kerberos's DK function (RFC 3961, section 5.1) for the AES types of RFC 3962.
 *
 * @module
 */
import { ecb } from "@noble/ciphers/aes.js";
import type { Bytes } from "../internal/bytes.ts";
import { checkCipherKey, resolveCipher } from "./ciphers.ts";
import {
  call,
  define,
  type Definition,
  describe,
  type Job,
  type KdfOptions,
} from "./definition.ts";
import { type Inputs, need, requireLength, type Values } from "./params.ts";
import { fillBlocks, requireNoble } from "./primitives.ts";

const PARAMS = {
  cipher: {
    type: "string",
    description: "AES-128-CBC, AES-192-CBC or AES-256-CBC",
    resolve: resolveCipher,
  },
  key: { type: "bytes", description: "The base key", secret: true },
  constant: { type: "bytes", description: "What the key is for", min: 1, max: 16 },
} as const;

/** @internal */
type Params = typeof PARAMS;

/** The options of {@linkcode krb5kdf}. */
export type Krb5kdfOptions = Inputs<Params> & KdfOptions;

const BLOCK = 16;

/**
 * The RFC's n-fold to one block: copies of `constant`, each turned 13 bits further to the right,
 * are laid end to end until they fill whole blocks, which are added with an end-around carry.
 */
function fold(constant: Bytes): Bytes {
  const toNumber = (bytes: Bytes): bigint => bytes.reduce((n, byte) => n << 8n | BigInt(byte), 0n);
  const width = BigInt(constant.length * 8);
  const turn = 13n % width;
  let copy = toNumber(constant);
  let row = 0n;
  for (let size = 0; size === 0 || size % BLOCK !== 0; size += constant.length) {
    row = row << width | copy;
    copy = BigInt.asUintN(Number(width), copy >> turn | copy << (width - turn));
  }
  while (row >> 128n) row = BigInt.asUintN(128, row) + (row >> 128n);
  return new Uint8Array(BLOCK).map((_, i) => Number(row >> BigInt(120 - 8 * i) & 0xffn));
}

function derive({ cipher, key, constant }: Values<Params>, job: Job): Promise<Bytes> {
  checkCipherKey(cipher, key);
  requireLength("KRB5KDF", job.length, cipher.keySize);
  requireNoble("KRB5KDF", job);
  // CBC with a zero IV, on a single block, is the bare cipher.
  return fillBlocks(
    job,
    (counter, previous) =>
      ecb(key, { disablePadding: true }).encrypt(counter > 1 ? previous : fold(constant)) as Bytes,
  );
}

/** The key derivation of Kerberos with AES (RFC 3961). `length` must be the size of `key`. */
export function krb5kdf(options: Krb5kdfOptions): Promise<Uint8Array<ArrayBuffer>> {
  return call("krb5kdf", PARAMS, derive, options);
}

function definition(): Definition {
  return define({
    names: ["KRB5KDF"],
    description: "The key derivation of Kerberos with AES (RFC 3961)",
    params: PARAMS,
    providers: ["noble"],
    fixedSize: ({ cipher }) => need("KRB5KDF", "cipher", cipher).keySize,
    derive,
  });
}

describe(krb5kdf, definition);
