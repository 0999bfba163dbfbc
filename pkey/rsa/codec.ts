// How RSA keys (RFC 8017, RFC 7518) and RSA-PSS keys (RFC 4055) are stored.
import type { Bytes } from "../../internal/bytes.ts";
import { type Digest, getDigest } from "../../internal/digests.ts";
import { SealkitError } from "../../internal/errors.ts";
import {
  type DerReader,
  INTEGER,
  isAbsentOrNull,
  malformed,
  readDer,
  readSequence,
} from "../encoding/der.ts";
import {
  derAlgorithm,
  derElement,
  derExplicit,
  derInteger,
  derNull,
  derSequence,
} from "../encoding/der_writer.ts";
import { type Jwk, jwkInteger } from "../encoding/jwk.ts";
import { type PrivateKey, privateMaterial, type PublicKey } from "../key.ts";
import type { KeyCodec, KeyInfo } from "../key_codec.ts";
import type { KeyType } from "../key_type.ts";
import {
  type Factor,
  numbersOf,
  type Restrictions,
  rsaPrivateKey,
  type RsaPublic,
  rsaPublicKey,
} from "./keys.ts";
import { recoverKey } from "./recover.ts";
import { rsa, rsaPss } from "./rsa.ts";
import {
  readPkcs1Private,
  readPkcs1Public,
  twoFactors,
  writeJwk,
  writePkcs1Private,
  writePkcs1Public,
} from "./structure.ts";

const RSA_ENCRYPTION = "1.2.840.113549.1.1.1";
const MGF1 = "1.2.840.113549.1.1.8";
const RSASSA_PSS = "1.2.840.113549.1.1.10";

function readDigest(field: DerReader): Digest {
  const { oid, parameters } = field.algorithm();
  if (!isAbsentOrNull(parameters)) throw malformed("a digest has parameters");
  return getDigest(oid);
}

function readMask(field: DerReader): Digest {
  const { oid, parameters } = field.algorithm();
  if (oid !== MGF1) throw new SealkitError("UNSUPPORTED", `the PSS mask ${oid} is not MGF1`);
  if (!parameters) throw malformed("MGF1 names no digest");
  return readDer(parameters, readDigest);
}

/** OpenSSL reads a key with a negative length, and refuses it only when it is used or checked. */
function readSaltLength(field: DerReader): number {
  const element = field.element();
  const negative = element.length === 3 && element[0] === INTEGER && element[2] >= 0x80;
  const length = negative ? element[2] - 256 : readDer(element, (reader) => reader.number());
  if (length < 2 ** 31) return length;
  throw malformed("the salt length is out of range");
}

function readRestrictions(parameters: Bytes | undefined): Restrictions | undefined {
  if (!parameters || isAbsentOrNull(parameters)) return undefined;
  return readSequence(parameters, (fields) => {
    const digest = fields.explicit(0, readDigest) ?? getDigest("SHA1");
    const mgf1Digest = fields.explicit(1, readMask) ?? getDigest("SHA1");
    const minSaltLength = fields.explicit(2, readSaltLength) ?? 20;
    if ((fields.explicit(3, (field) => field.number()) ?? 1) !== 1) {
      throw new SealkitError("UNSUPPORTED", "the PSS trailer field is not 1");
    }
    return { digest, mgf1Digest, minSaltLength };
  });
}

function writeRestrictions({ digest, mgf1Digest, minSaltLength: salt }: Restrictions): Bytes {
  const identify = ({ oid }: Digest): Bytes => derAlgorithm({ oid, parameters: derNull() });
  const mask = derAlgorithm({ oid: MGF1, parameters: identify(mgf1Digest) });
  const length = salt < 0 ? derElement(INTEGER, Uint8Array.of(salt)) : derInteger(salt);
  // DER leaves out a field that has its default value.
  return derSequence(
    digest.name === "SHA1" ? undefined : derExplicit(0, identify(digest)),
    mgf1Digest.name === "SHA1" ? undefined : derExplicit(1, mask),
    salt === 20 ? undefined : derExplicit(2, length),
  );
}

/** A private key, completed first if any of its CRT members is missing or zero. */
async function completeKey(
  type: KeyType,
  numbers: RsaPublic,
  d: bigint,
  factors: readonly Factor[],
): Promise<PrivateKey> {
  const whole = factors.length > 2 ||
    factors.every(({ prime, exponent, coefficient }) => prime && exponent && coefficient);
  if (whole) return rsaPrivateKey(type, { ...numbers, d, factors });
  // The limits on the public numbers bound the cost of the recovery.
  rsaPublicKey(type, numbers);
  return rsaPrivateKey(type, await recoverKey(numbers, d, factors[1].prime || undefined));
}

function readPrivate(type: KeyType, der: Bytes, restrictions?: Restrictions): Promise<PrivateKey> {
  const { n, e, d, factors } = readPkcs1Private(der);
  return completeKey(type, { n, e, restrictions }, d, factors);
}

function readJwk(jwk: Jwk): PublicKey | Promise<PrivateKey> {
  const numbers = { n: jwkInteger(jwk, "n"), e: jwkInteger(jwk, "e") };
  if (jwk.d === undefined) return rsaPublicKey(rsa, numbers);
  const members = (["p", "q", "dp", "dq", "qi"] as const).map((name) =>
    jwk[name] === undefined ? 0n : jwkInteger(jwk, name)
  );
  const { oth = [] } = jwk;
  if (!Array.isArray(oth)) throw new SealkitError("MALFORMED", 'the JWK member "oth" is no array');
  const others = oth.map((other) => {
    const [prime, exponent, coefficient] = (["r", "d", "t"] as const).map((name) =>
      jwkInteger(other ?? {}, name)
    );
    return { prime, exponent, coefficient };
  });
  return completeKey(rsa, numbers, jwkInteger(jwk, "d"), [...twoFactors(members), ...others]);
}

/** SPKI and PKCS#8, in which the two types differ by their algorithm identifier alone. */
function wrappedForms(
  type: KeyType,
  oid: string,
  read: (parameters: Bytes | undefined) => Restrictions | undefined,
  write: (restrictions: Restrictions | undefined) => Bytes | undefined,
): KeyCodec {
  const info = (key: PublicKey | PrivateKey, der: Bytes): KeyInfo => {
    return { oid, parameters: write(numbersOf(key).restrictions), key: der };
  };
  return {
    type,
    oids: [oid],
    readPublic: ({ parameters, key }) =>
      rsaPublicKey(type, { ...readPkcs1Public(key), restrictions: read(parameters) }),
    writePublic: (key) => info(key, writePkcs1Public(numbersOf(key))),
    readPrivate: ({ parameters, key }) => readPrivate(type, key, read(parameters)),
    writePrivate: (key) => info(key, writePkcs1Private(privateMaterial(key))),
  };
}

function readNoParameters(parameters: Bytes | undefined): undefined {
  if (!isAbsentOrNull(parameters)) throw malformed("an RSA key has parameters");
}

function makeRsaCodec(): KeyCodec {
  return {
    ...wrappedForms(rsa, RSA_ENCRYPTION, readNoParameters, derNull),
    barePrivate: {
      label: "RSA PRIVATE KEY",
      read: (der) => readPrivate(rsa, der),
      write: (key) => writePkcs1Private(privateMaterial(key)),
    },
    barePublic: {
      label: "RSA PUBLIC KEY",
      read: (der) => rsaPublicKey(rsa, readPkcs1Public(der)),
      write: (key) => writePkcs1Public(numbersOf(key)),
    },
    jwk: {
      accepts: ({ kty }) => kty === "RSA",
      read: readJwk,
      write: (key) => writeJwk(numbersOf(key)),
    },
  };
}

export const rsaCodec: KeyCodec = /* @__PURE__ */ makeRsaCodec();

/** It has no PKCS#1 or JWK form, because those would shed the restrictions. */
export const rsaPssCodec: KeyCodec = /* @__PURE__ */ wrappedForms(
  rsaPss,
  RSASSA_PSS,
  readRestrictions,
  (restrictions) => restrictions && writeRestrictions(restrictions),
);
