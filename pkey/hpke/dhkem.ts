// The Diffie-Hellman KEMs (RFC 9180, sections 4.1 and 7.1), on the key types' own operations.
import { type Bytes, concatBytes, EMPTY, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { generateOnce, keyJob, keyJobFrom } from "../context.ts";
import { getCurve } from "../ec/curves.ts";
import { ec } from "../ec/ec.ts";
import { ecParameters, ecPrivateKey, type EcPublic, ecPublicKey } from "../ec/keys.ts";
import { x25519 } from "../ecx/x25519.ts";
import { x448 } from "../ecx/x448.ts";
import { type KeyParameters, type PrivateKey, type PublicKey, publicMaterial } from "../key.ts";
import type { RawKeyType } from "../key_type.ts";
import { derive } from "../operations.ts";
import { HKDF_SHA256, HKDF_SHA384, HKDF_SHA512, type HpkeKdf, LabeledKdf } from "./kdf.ts";
import type { Encapsulation, Kem } from "./kem.ts";

/** What differs between the groups. */
interface Group extends Omit<Kem, "id" | "deriveKeyPair" | "encapsulate" | "decapsulate"> {
  generate(): Promise<PrivateKey>;
  /** DeriveKeyPair's last step, with `expand` bound to the extracted key. */
  expandKey(expand: (label: string, info: Bytes, length: number) => Bytes): PrivateKey;
}

function dhkem(id: number, digest: HpkeKdf, group: Group): Kem {
  const expander = (label: string, ikm: Uint8Array) => {
    const kdf = new LabeledKdf(digest, "KEM", [id]);
    return { kdf, key: kdf.extract(EMPTY, label, ikm) };
  };
  const sharedSecret = (dh: Bytes, enc: Uint8Array, recipient: PublicKey): Bytes => {
    const { kdf, key } = expander("eae_prk", dh);
    const context = concatBytes(enc, group.serializePublicKey(recipient));
    const secret = kdf.expand(key, "shared_secret", context, digest.hash.outputLen);
    wipe(dh, key);
    return secret;
  };
  const deriveKeyPair = (ikm: Uint8Array): PrivateKey => {
    const { kdf, key } = expander("dkp_prk", ikm);
    return group.expandKey((label, info, length) => kdf.expand(key, label, info, length));
  };
  return {
    ...group,
    id,
    deriveKeyPair,
    async encapsulate(key, ikm): Promise<Encapsulation> {
      const ephemeral = ikm ? deriveKeyPair(ikm) : await group.generate();
      const enc = group.serializePublicKey(ephemeral.publicKey);
      return { enc, secret: sharedSecret(await derive(ephemeral, key), enc, key) };
    },
    async decapsulate(enc, key): Promise<Bytes> {
      return sharedSecret(await derive(key, group.deserializePublicKey(enc)), enc, key.publicKey);
    },
  };
}

function montgomeryGroup(type: RawKeyType): Group {
  return {
    name: type.name,
    encLength: type.publicLength,
    deserializePublicKey: (bytes) => type.publicKey(bytes),
    deserializePrivateKey: (bytes) => type.privateKey(bytes),
    serializePublicKey: (key) => publicMaterial<Bytes>(key).slice(),
    generate: () => generateOnce(keyJob(type)),
    expandKey: (expand) => type.privateKey(expand("sk", EMPTY, type.privateLength)),
  };
}

function primeGroup(name: string, bits: number): Group {
  const length = Math.ceil(bits / 8);
  const parameters = (): KeyParameters => ecParameters(ec, getCurve(name));
  return {
    name,
    encLength: 1 + 2 * length,
    deserializePublicKey(bytes): PublicKey {
      if (bytes[0] === 4) return ecPublicKey(parameters(), bytes);
      throw new SealkitError("INVALID_KEY", `HPKE takes a ${name} point only uncompressed`);
    },
    deserializePrivateKey: (bytes) => ecPrivateKey(parameters(), bytes),
    serializePublicKey: (key) => publicMaterial<EcPublic>(key).point.slice(),
    generate: () => generateOnce(keyJobFrom(parameters())),
    expandKey(expand): PrivateKey {
      const curve = getCurve(name).noble();
      for (let counter = 0; counter < 256; counter++) {
        const candidate = expand("candidate", Uint8Array.of(counter), length);
        candidate[0] &= 0xff >> (8 * length - bits);
        if (curve.utils.isValidSecretKey(candidate)) return ecPrivateKey(parameters(), candidate);
      }
      throw new SealkitError("INVALID_KEY", `this input gives no ${name} key`);
    },
  };
}

function primeKem(id: number, digest: HpkeKdf, bits: number): Kem {
  return dhkem(id, digest, primeGroup(`P-${bits}`, bits));
}

function montgomeryKem(id: number, digest: HpkeKdf, type: RawKeyType): Kem {
  return dhkem(id, digest, montgomeryGroup(type));
}

export const DHKEM_P256: Kem = /* @__PURE__ */ primeKem(0x10, HKDF_SHA256, 256);
export const DHKEM_P384: Kem = /* @__PURE__ */ primeKem(0x11, HKDF_SHA384, 384);
export const DHKEM_P521: Kem = /* @__PURE__ */ primeKem(0x12, HKDF_SHA512, 521);
export const DHKEM_X25519: Kem = /* @__PURE__ */ montgomeryKem(0x20, HKDF_SHA256, x25519);
export const DHKEM_X448: Kem = /* @__PURE__ */ montgomeryKem(0x21, HKDF_SHA512, x448);
