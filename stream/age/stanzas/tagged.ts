// The `p256tag` and `mlkem768p256tag` stanzas, for keys in hardware. They are only written here.
import { extract } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { ml_kem768_p256 } from "@noble/post-quantum/hybrid.js";
import { type Bytes, concatBytes, utf8 } from "../../../internal/bytes.ts";
import { SealkitError } from "../../../internal/errors.ts";
import { getCurve } from "../../../pkey/ec/curves.ts";
import { ec } from "../../../pkey/ec/ec.ts";
import { ecParameters, ecPublicKey } from "../../../pkey/ec/keys.ts";
import { HPKE_CHACHA20_POLY1305, hpkeSeal } from "../../../pkey/hpke/context.ts";
import { HKDF_SHA256 } from "../../../pkey/hpke/kdf.ts";
import type { SenderKem } from "../../../pkey/hpke/kem.ts";
import { kemOf } from "../../../pkey/key_type.ts";
import type { Recipient } from "../../slots/recipient.ts";
import { encodeField } from "../header.ts";
import { ageWrappers, type Wrapper } from "../keys.ts";

const ML_KEM_KEY_LENGTH = 1184;

/** MLKEM768-P256 of draft-ietf-hpke-pq. */
const HYBRID: SenderKem<Bytes> = {
  id: 0x50,
  encapsulate(key) {
    const { sharedSecret, cipherText } = ml_kem768_p256.encapsulate(key);
    return { secret: sharedSecret, enc: cipherText };
  },
};

/** `point` is the part of the recipient that the tag depends on. */
function wrapper<K>(type: string, kem: SenderKem<K>, key: K, point: Bytes): Wrapper {
  const info = utf8(`age-encryption.org/${type}`);
  const suite = { kem, kdf: HKDF_SHA256, aead: HPKE_CHACHA20_POLY1305 };
  return async (fileKey) => {
    const { enc, sealed } = await hpkeSeal(suite, key, info, fileKey);
    const tag = extract(sha256, concatBytes(enc, sha256(point).subarray(0, 4)), info);
    return { type, args: [tag.subarray(0, 4), enc].map(encodeField), body: sealed };
  };
}

function classical(bytes: Bytes): Wrapper {
  if (bytes.length !== 33) throw new RangeError();
  const key = ecPublicKey(ecParameters(ec, getCurve("P-256")), bytes);
  return wrapper("p256tag", kemOf(key), key, bytes);
}

function hybrid(bytes: Bytes): Wrapper {
  // noble checks the key as it encapsulates.
  HYBRID.encapsulate(bytes);
  return wrapper("mlkem768p256tag", HYBRID, bytes, bytes.subarray(ML_KEM_KEY_LENGTH));
}

/** The recipient whose key string has these parts, if it is one of a hardware key. */
export function taggedRecipient(prefix: string, bytes: Bytes): Recipient | undefined {
  const postQuantum = prefix === "age1tagpq";
  if (!postQuantum && prefix !== "age1tag") return undefined;
  const recipient = Object.freeze({
    postQuantum,
    wrap(): never {
      throw new SealkitError(
        "UNSUPPORTED",
        `a hardware key (${prefix}1…) opens only age files, so seal in the format "age"`,
      );
    },
  });
  try {
    ageWrappers.set(recipient, postQuantum ? hybrid(bytes) : classical(bytes));
  } catch {
    throw new SealkitError("INVALID_KEY", `the ${prefix}1… recipient holds no valid public key`);
  }
  return recipient;
}
