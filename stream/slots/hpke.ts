// The `hpke` slot: u16 KEM id || enc || the sealed file key, with HKDF-SHA256 and AES-256-GCM.
import { type Bytes, concatBytes, utf8, viewOf } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { HPKE_AES_256_GCM, hpkeOpen, hpkeSeal, type HpkeSuite } from "../../pkey/hpke/context.ts";
import { withPossiblePublicKeys } from "../../pkey/hpke/held_key.ts";
import { HKDF_SHA256, uint16 } from "../../pkey/hpke/kdf.ts";
import type { Kem } from "../../pkey/hpke/kem.ts";
import { KEMS } from "../../pkey/hpke/suites.ts";
import type { PrivateKey, PublicKey } from "../../pkey/key.ts";

const INFO = "sealkit/v1/hpke";
const SEALED_LENGTH = 48;

function suiteOf(kem: Kem): HpkeSuite {
  return { kem, kdf: HKDF_SHA256, aead: HPKE_AES_256_GCM };
}

/** The body of a slot for `key`, which `kem` takes. */
export async function wrapHpke(kem: Kem, key: PublicKey, fileKey: Bytes): Promise<Bytes> {
  const { enc, sealed } = await hpkeSeal(suiteOf(kem), key, utf8(INFO), fileKey);
  return concatBytes(uint16(kem.id), enc, sealed);
}

/** The KEM that `body` names. One that a later release may add is `undefined`. */
function kemOfBody(body: Bytes): Kem | undefined {
  const id = body.length < 2 ? undefined : viewOf(body).getUint16(0);
  const kem = KEMS.find((kem) => kem.id === id);
  if (kem ? body.length === 2 + kem.encLength + SEALED_LENGTH : id !== undefined) return kem;
  throw new SealkitError(
    "MALFORMED",
    `the header is damaged: a slot of type hpke cannot have ${body.length} bytes`,
  );
}

/** The file key in `body`, if it was sealed to `key`, which `kem` takes. */
export async function unwrapHpke(
  kem: Kem,
  key: PrivateKey,
  body: Bytes,
): Promise<Bytes | undefined> {
  if (kemOfBody(body) !== kem) return undefined;
  const enc = body.subarray(2, -SEALED_LENGTH);
  const sealed = body.subarray(-SEALED_LENGTH);
  for (const candidate of await withPossiblePublicKeys(key)) {
    try {
      const fileKey = await hpkeOpen(suiteOf(kem), enc, candidate, utf8(INFO), sealed);
      if (fileKey) return fileKey;
    } catch (error) {
      // An `enc` that is no valid point fails to unwrap, like a slot for someone else.
      if ((error as SealkitError).code !== "INVALID_KEY") throw error;
    }
  }
  return undefined;
}
