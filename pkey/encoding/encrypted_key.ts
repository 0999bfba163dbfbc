// Private keys under a passphrase, as PKCS#8 or as OpenSSL's traditional PEM.
import { type Bytes, wipe } from "../../internal/bytes.ts";
import type { SealkitError } from "../../internal/errors.ts";
import type { PrivateKey } from "../key.ts";
import { type Codec, type Decrypt, type LockedKeys, wrongPassphrase } from "./forms.ts";
import { readPlain } from "./key_info.ts";
import { readLegacyPem } from "./legacy_pem.ts";
import { readEncryptedKey } from "./pbes2.ts";
import type { PemBody } from "./pem.ts";
import { shapeOf } from "./shape.ts";

async function readDecrypted(codecs: readonly Codec[], der: Bytes): Promise<PrivateKey> {
  let wellFormed = false;
  try {
    const shape = shapeOf(der, "KEY");
    wellFormed = shape.endsWith("PRIVATE KEY");
    if (wellFormed) return await readPlain(codecs, der, shape) as PrivateKey;
  } catch (error) {
    // CBC has no tag: what fails to parse, or has impossible values, was not decrypted right.
    if (wellFormed && !["MALFORMED", "INVALID_KEY"].includes((error as SealkitError).code)) {
      throw error;
    }
  } finally {
    wipe(der);
  }
  throw wrongPassphrase();
}

function lockedBy(codecs: readonly Codec[], decrypt: Decrypt): LockedKeys {
  return { unlock: async (...given) => [await readDecrypted(codecs, await decrypt(...given))] };
}

/** Checks an EncryptedPrivateKeyInfo. `wayOut` replaces the advice for an unsupported cipher. */
export function readEncryptedPkcs8(
  codecs: readonly Codec[],
  der: Bytes,
  wayOut?: string,
): LockedKeys {
  return lockedBy(codecs, readEncryptedKey(der, wayOut));
}

/** Checks an encrypted key of either kind, so that nobody is asked for a passphrase in vain. */
export function readEncrypted(codecs: readonly Codec[], body: PemBody): LockedKeys {
  const { bytes, encryption } = body;
  if (encryption) return lockedBy(codecs, readLegacyPem(encryption, bytes));
  return readEncryptedPkcs8(codecs, bytes);
}
