// The `hpke` slot: u16 KEM id || enc || the sealed file key, with HKDF-SHA256 and AES-256-GCM.
import { type Bytes, concatBytes, utf8, viewOf } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { hpkeOpen, hpkeSeal, type HpkeSuite } from "../../pkey/hpke/context.ts";
import { HKDF_SHA256, uint16 } from "../../pkey/hpke/kdf.ts";
import type { Kem } from "../../pkey/hpke/kem.ts";
import type { PrivateKey, PublicKey } from "../../pkey/key.ts";
import { kemOf } from "../../pkey/key_type.ts";
import { STREAM_AES } from "./primitives.ts";

const INFO = "sealkit/v1/hpke";
const SEALED_LENGTH = 48;

/** The keys that the format has this slot for, each with its KEM's id and the length of `enc`. */
export const HPKE_KEYS: Readonly<Record<string, readonly [id: number, encLength: number]>> = {
  "X25519": [0x20, 32],
  "MLKEM768-X25519": [0x647a, 1120],
  "X448": [0x21, 56],
  "P-256": [0x10, 65],
  "P-384": [0x11, 97],
  "P-521": [0x12, 133],
  "Ed25519": [0x20, 32],
};

function suiteOf(kem: Kem): HpkeSuite {
  return { kem, kdf: HKDF_SHA256, aead: { id: 2, cipher: STREAM_AES } };
}

/** An Ed25519 key is sealed to by its X25519 twin. Any other key stands for itself. */
async function twinOf<K extends PublicKey | PrivateKey>(key: K): Promise<K> {
  if (key.type !== "Ed25519") return key;
  return (await import("../../pkey/ed25519/twin.ts")).x25519Twin(key);
}

/** The body of a slot for `given`. */
export async function wrapHpke(given: PublicKey, fileKey: Bytes): Promise<Bytes> {
  const key = await twinOf(given);
  const kem = kemOf(key);
  const { enc, sealed } = await hpkeSeal(suiteOf(kem), key, utf8(INFO), fileKey);
  return concatBytes(uint16(kem.id), enc, sealed);
}

/** The KEM id in `body`. For one that a later release may add, any length will do. */
function kemIdOf(body: Bytes): number {
  if (body.length >= 2) {
    const id = viewOf(body).getUint16(0);
    const known = Object.values(HPKE_KEYS).find(([known]) => known === id);
    if (!known || body.length === 2 + known[1] + SEALED_LENGTH) return id;
  }
  throw new SealkitError(
    "MALFORMED",
    `the header is damaged: a slot of type hpke cannot have ${body.length} bytes`,
  );
}

/** The file key in `body`, if it was sealed to `given`. */
export async function unwrapHpke(given: PrivateKey, body: Bytes): Promise<Bytes | undefined> {
  const key = await twinOf(given);
  const kem = kemOf(key);
  if (kemIdOf(body) !== kem.id) return undefined;
  const enc = body.subarray(2, -SEALED_LENGTH);
  const sealed = body.subarray(-SEALED_LENGTH);
  for (const candidate of await kem.candidates?.(key) ?? [key]) {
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
