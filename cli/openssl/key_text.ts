// What `-text` prints, laid out as OpenSSL 3 does. The numbers are read from the key's own DER.
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import type { Bytes } from "../../internal/bytes.ts";
import type { EcDomain, EcPublic } from "../../pkey/ec/keys.ts";
import { CODECS } from "../../pkey/encoding/codecs.ts";
import { DerReader, INTEGER, SEQUENCE } from "../../pkey/encoding/der.ts";
import { curveSeed } from "../../pkey/encoding/ec_domain.ts";
import type { Codec } from "../../pkey/encoding/forms.ts";
import { encodePoint } from "../../pkey/encoding/sec1.ts";
import {
  type KeyDetails,
  type KeyParameters,
  parameterMaterial,
  parametersOf,
  type PrivateKey,
  privateMaterial,
  type PublicKey,
  publicKeyOf,
  publicMaterial,
} from "../../pkey/key.ts";
import { expandedOf, type PostQuantumType } from "../../pkey/post_quantum/keys.ts";
import type { Secret } from "../../pkey/post_quantum/secret.ts";

type Key = PrivateKey | PublicKey | KeyParameters;
type FullCodec = Required<Codec>;

function bytesField(label: string, bytes: Uint8Array, perLine: number = 15): string {
  const pairs = bytesToHex(bytes).replace(/..(?!$)/g, "$&:");
  return `${label}\n${pairs.replace(new RegExp(`.{1,${3 * perLine}}`, "g"), "    $&\n")}`;
}

function numberField(label: string, value: bigint): string {
  const digits = value.toString(16);
  if (value === 0n) return `${label} 0\n`;
  if (digits.length <= 16) return `${label} ${value} (0x${digits})\n`;
  const padding = digits.length % 2 === 1 ? "0" : digits[0] >= "8" ? "00" : "";
  return bytesField(label, hexToBytes(padding + digits));
}

/** The integers that `fields` starts with. */
function integers(fields: DerReader): bigint[] {
  const values: bigint[] = [];
  while (fields.tag === INTEGER) values.push(fields.integer());
  return values;
}

function fieldsOf(der: Bytes): DerReader {
  return new DerReader(der).enter();
}

function title(key: Key, prefix: string, parameters: string): string {
  const names = { private: `${prefix}Private-Key`, public: `${prefix}Public-Key`, parameters };
  return `${names[key.kind]}: (${key.details.bits} bit)\n`;
}

function pssText({ digest, mgf1Digest, minSaltLength }: KeyDetails): string {
  if (!digest) return "No PSS parameter restrictions\n";
  const spell = (name: string): string =>
    name === "SHA1"
      ? "SHA1 (default)"
      : name.replace(/^SHA512-/, "SHA512/").replace(/^SHA(?=\d{3})/, "SHA2-");
  return "PSS parameter restrictions:\n" +
    `  Hash Algorithm: ${spell(digest)}\n` +
    `  Mask Algorithm: MGF1 with ${spell(mgf1Digest ?? digest)}\n` +
    `  Minimum Salt Length: ${minSaltLength}${minSaltLength === 20 ? " (default)" : ""}\n` +
    "  Trailer Field: 0x1 (default)\n";
}

const RSA_LABELS = [
  ...["modulus", "publicExponent", "privateExponent", "prime1", "prime2"],
  ...["exponent1", "exponent2", "coefficient"],
];

function rsaText(codec: FullCodec, key: Key): string {
  const restrictions = key.type === "RSA-PSS" ? pssText(key.details) : "";
  if (key.kind !== "private") {
    const [n, e] = integers(fieldsOf(codec.writePublic(publicKeyOf(key)).key));
    return title(key, "", "") + numberField("Modulus:", n) + numberField("Exponent:", e) +
      restrictions;
  }
  const fields = fieldsOf(codec.writePrivate(key).key);
  let text = integers(fields).slice(1).map((n, i) => numberField(`${RSA_LABELS[i]}:`, n)).join("");
  let primes = 2;
  const others = fields.tag === SEQUENCE ? fields.enter() : fields;
  while (others.tag === SEQUENCE) {
    const [prime, exponent, coefficient] = integers(others.enter());
    text += numberField(`prime${++primes}:`, prime) + numberField(`exponent${primes}:`, exponent) +
      numberField(`coefficient${primes}:`, coefficient);
  }
  return `Private-Key: (${key.details.bits} bit, ${primes} primes)\n${text}${restrictions}`;
}

/** The private and the public value of a DSA or DH key, as far as `key` has them. */
function valuesText(codec: FullCodec, key: Key, secret: string, open: string): string {
  const field = (label: string, der: Bytes): string =>
    numberField(label, new DerReader(der).integer());
  if (key.kind === "parameters") return "";
  return (key.kind === "private" ? field(secret, codec.writePrivate(key).key) : "") +
    field(open, codec.writePublic(publicKeyOf(key)).key);
}

function dsaText(codec: FullCodec, key: Key): string {
  const [p, q, g] = integers(fieldsOf(codec.bareParameters.write(parametersOf(key))));
  return title(key, "", "DSA-Parameters") + valuesText(codec, key, "priv:", "pub: ") +
    numberField("P:   ", p) + numberField("Q:   ", q) + numberField("G:   ", g);
}

function dhText(codec: FullCodec, key: Key): string {
  const fields = fieldsOf(codec.bareParameters.write(parametersOf(key)));
  const [p, g, third, j] = integers(fields);
  const x942 = key.type === "DHX";
  let text = title(key, "DH ", "DH Parameters") +
    valuesText(codec, key, "private-key:", "public-key:");
  if (key.details.group) {
    text += `GROUP: ${key.details.group}\n`;
  } else {
    text += numberField("P:   ", p) + (x942 ? numberField("Q:   ", third) : "") +
      numberField("G:   ", g) + (j === undefined ? "" : numberField("J:   ", j));
    if (fields.tag === SEQUENCE) {
      const validation = fields.enter();
      text += `${bytesField("SEED:", validation.bits())}pcounter: ${validation.integer()}\n`;
    }
  }
  return !x942 && third ? `${text}recommended-private-length: ${third} bits\n` : text;
}

function curveText({ curve, explicit }: EcDomain, compressed: boolean): string {
  if (!explicit) {
    const nist = curve.name.startsWith("P-") ? `NIST CURVE: ${curve.name}\n` : "";
    return `ASN1 OID: ${curve.openssl}\n${nist}`;
  }
  const { Point } = curve.noble();
  const { p, a, b, n, h } = Point.CURVE();
  const seed = curveSeed(curve);
  const form = compressed ? "compressed" : "uncompressed";
  return `Field Type: prime-field\n${numberField("Prime:", p)}` +
    numberField("A:   ", a) + numberField("B:   ", b) +
    bytesField(`Generator (${form}):`, Point.BASE.toBytes(compressed)) +
    numberField("Order: ", n) + numberField("Cofactor: ", h) +
    (seed ? bytesField("Seed:", seed) : "");
}

function secretText(codec: FullCodec, key: Key): string {
  return key.kind === "private" ? bytesField("priv:", codec.raw.write(key, false)) : "";
}

function ecText(codec: FullCodec, key: Key): string {
  const heading = title(key, "", "EC-Parameters");
  if (key.kind === "parameters") {
    return (key.type === "SM2" ? "" : heading) + curveText(parameterMaterial(key), false);
  }
  const material = publicMaterial<EcPublic>(key);
  return heading + secretText(codec, key) + bytesField("pub:", encodePoint(key)) +
    curveText(material, material.compressed);
}

/** OpenSSL 3.0 has none of these, so this is the layout of 4.0. */
async function postQuantumText(codec: FullCodec, key: Key): Promise<string> {
  const [secret, open] = key.type.includes("KEM") ? ["dk:", "ek:"] : ["priv:", "pub:"];
  const publicText = bytesField(open, codec.raw.write(publicKeyOf(key), false), 16);
  if (key.kind !== "private") return `${key.type} Public-Key:\n${publicText}`;
  const { seed } = privateMaterial<Secret>(key);
  return `${key.type} Private-Key:\n${seed ? bytesField("seed:", seed, 16) : ""}` +
    bytesField(secret, await expandedOf((codec.type as PostQuantumType).set, key), 16) + publicText;
}

/** The parts of a key or of parameters, as text. */
export async function keyText(key: Key): Promise<string> {
  const codec = CODECS.find(({ type }) => type.name === key.type) as FullCodec;
  if (key.type.startsWith("RSA")) return rsaText(codec, key);
  if (key.type.startsWith("DH")) return dhText(codec, key);
  if (key.type === "DSA") return dsaText(codec, key);
  if (key.type === "EC" || key.type === "SM2") return ecText(codec, key);
  if (codec.type.workload === "post-quantum") return await postQuantumText(codec, key);
  return `${key.type.toUpperCase()} ${key.kind === "private" ? "Private" : "Public"}-Key:\n` +
    secretText(codec, key) + bytesField("pub:", codec.raw.write(publicKeyOf(key), false));
}
