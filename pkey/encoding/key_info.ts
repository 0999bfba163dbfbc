// The wrappers that name a key's algorithm: SubjectPublicKeyInfo and the certificate around it
// (RFC 5280), and PKCS#8, which RFC 5958 calls OneAsymmetricKey.
import { type Bytes, wipe } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { AnyKey, PrivateKey, PublicKey } from "../key.ts";
import type { BareForm, KeyCodec, KeyInfo } from "../key_codec.ts";
import { readCertificate } from "./certificate.ts";
import { CONTEXT, EXPLICIT, malformed, readSequence } from "./der.ts";
import { derAlgorithm, derBits, derInteger, derOctets, derSequence } from "./der_writer.ts";
import { checkPair, readWithFirst } from "./forms.ts";

function readInfo<K>(
  codecs: readonly KeyCodec[],
  { oid }: KeyInfo,
  read: (codec: Required<KeyCodec>) => K | Promise<K>,
): Promise<K> {
  const accepts = (codec: KeyCodec): boolean => codec.oids.includes(oid);
  const named = codecs.filter(({ oids }) => oids.length > 0);
  return readWithFirst(named, accepts, read, `the key's algorithm, ${oid},`);
}

/** Reads a SubjectPublicKeyInfo. */
export function readSpki(codecs: readonly KeyCodec[], der: Bytes): Promise<PublicKey> {
  const info = readSequence(der, (fields) => ({ ...fields.algorithm(), key: fields.bits() }));
  return readInfo(codecs, info, (codec) => codec.readPublic(info));
}

/** Reads PKCS#8 version 1 or 2. Attributes are skipped. */
export function readPkcs8(codecs: readonly KeyCodec[], der: Bytes): Promise<PrivateKey> {
  const { info, stated } = readSequence(der, (fields) => {
    if (fields.number() > 1) {
      throw new SealkitError("UNSUPPORTED", "the key's PKCS#8 version is newer than 2");
    }
    const info = { ...fields.algorithm(), key: fields.octets() };
    if (fields.tag === EXPLICIT) fields.element();
    // The public key's tag is implicit, but ring long wrote it as explicit.
    const stated = fields.tag === CONTEXT + 1
      ? fields.bits(CONTEXT + 1)
      : fields.explicit(1, (field) => field.bits());
    return { info, stated };
  });
  if (info.key.length === 0) throw malformed("the private key is empty");
  return readInfo(codecs, info, async (codec) => {
    const key = await codec.readPrivate(info);
    return stated ? checkPair(key, await codec.readPublic({ ...info, key: stated })) : key;
  });
}

/** Reads DER that is not encrypted. `shape` is the PEM label that fits it. */
export function readPlain(codecs: readonly KeyCodec[], der: Bytes, shape: string): Promise<AnyKey> {
  if (shape === "PRIVATE KEY") return readPkcs8(codecs, der);
  if (shape === "PUBLIC KEY") return readSpki(codecs, der);
  if (shape === "CERTIFICATE") return readSpki(codecs, readCertificate(der).key);
  const formOf = (codec: KeyCodec): BareForm<AnyKey> | undefined =>
    [codec.barePrivate, codec.barePublic, codec.bareParameters]
      .find((form) => form?.label.replace("SM2", "EC") === shape);
  return readWithFirst(
    codecs.filter(formOf),
    () => true,
    (codec) => formOf(codec)!.read(der),
    `the form ${shape}`,
  );
}

/** Writes a SubjectPublicKeyInfo. */
export function writeSpki(info: KeyInfo): Bytes {
  return derSequence(derAlgorithm(info), derBits(info.key));
}

/** Writes PKCS#8 version 1, which every reader takes. */
export function writePkcs8(info: KeyInfo): Bytes {
  const body = derOctets(info.key);
  const der = derSequence(derInteger(0), derAlgorithm(info), body);
  wipe(body);
  return der;
}
