// The `mlkem768x25519` stanza.
import { type Bytes, utf8 } from "../../../internal/bytes.ts";
import { HPKE_CHACHA20_POLY1305, hpkeOpen, hpkeSeal } from "../../../pkey/hpke/context.ts";
import { HKDF_SHA256 } from "../../../pkey/hpke/kdf.ts";
import { HYBRID_KEM } from "../../../pkey/mlkem768_x25519/hybrid.ts";
import { type AgeStanza, encodeField } from "../header.ts";
import { checkedArgument, type KeyStanza, refuseWeakShare } from "./common.ts";

const INFO = "age-encryption.org/mlkem768x25519";
const SUITE = { kem: HYBRID_KEM, kdf: HKDF_SHA256, aead: HPKE_CHACHA20_POLY1305 };

export const HYBRID: KeyStanza = {
  async wrap(key, fileKey): Promise<AgeStanza> {
    const { enc, sealed } = await hpkeSeal(SUITE, key, utf8(INFO), fileKey);
    return { type: "mlkem768x25519", args: [encodeField(enc)], body: sealed };
  },
  async unwrap(key, stanza): Promise<Bytes | undefined> {
    const enc = checkedArgument(stanza, { count: 1, length: HYBRID_KEM.encLength });
    return await hpkeOpen(SUITE, enc, key, utf8(INFO), stanza.body).catch(refuseWeakShare);
  },
};
