// PKCS#12's own use of a passphrase (RFC 7292, appendices B and C), which PKCS#8 files have too.
import { type Bytes, viewOf, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { pkcs12kdf } from "../../kdf/pkcs12kdf.ts";
import { type DerReader, malformed, readSequence } from "./der.ts";
import type { Decrypt } from "./forms.ts";
import { decryptTripleDes } from "./triple_des.ts";

/** No runtime has this KDF, so it is slower than PBKDF2. Writers ask for 2,000 to 600,000. */
const MAX_ITERATIONS = 1_000_000;

/** What the KDF takes besides the passphrase. */
export interface Stretching {
  readonly digest: string;
  readonly salt: Bytes;
  readonly iterations: number;
}

/** Reads a salt, and a count of iterations that is 1 if it is left out. */
export function readStretching(fields: DerReader, digest: string): Stretching {
  const salt = fields.octets();
  const iterations = fields.tag === undefined ? 1 : fields.number();
  if (iterations === 0) throw malformed("a KDF cost is zero");
  if (iterations <= MAX_ITERATIONS) return { digest, salt, iterations };
  throw new SealkitError(
    "LIMIT_EXCEEDED",
    `a key may take at most ${MAX_ITERATIONS} iterations of the PKCS#12 KDF, not ${iterations}`,
  );
}

/** UTF-16BE with a final zero. As in OpenSSL, bytes that are not UTF-8 are taken for Latin-1. */
function bmpString(passphrase: Bytes): Bytes {
  let units: ArrayLike<number> = passphrase;
  try {
    const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(passphrase);
    units = text.split("").map((unit) => unit.charCodeAt(0));
  } catch {
    // Each byte is a character.
  }
  const encoded = new Uint8Array(2 * units.length + 2);
  for (let i = 0; i < units.length; i++) viewOf(encoded).setUint16(2 * i, units[i]);
  return encoded;
}

/** Derives `length` bytes of a key, an IV or a MAC key. */
export function stretch(
  passphrase: Bytes,
  stretching: Stretching,
  purpose: "key" | "iv" | "mac",
  length: number,
  signal?: AbortSignal,
): Promise<Bytes> {
  const password = bmpString(passphrase);
  const id = { key: 1, iv: 2, mac: 3 }[purpose];
  return pkcs12kdf({ ...stretching, password, id, length, signal }).finally(() => wipe(password));
}

/** Checks the parameters of PBE-SHA1-3DES, and returns the step that needs the passphrase. */
export function readTripleDesPbe(parameters: Bytes, ciphertext: Bytes): Decrypt {
  const stretching = readSequence(parameters, (fields) => readStretching(fields, "SHA1"));
  return async (passphrase, signal) => {
    const iv = await stretch(passphrase, stretching, "iv", 8, signal);
    const key = await stretch(passphrase, stretching, "key", 24, signal);
    try {
      return decryptTripleDes(key, iv, ciphertext);
    } finally {
      wipe(key);
    }
  };
}
