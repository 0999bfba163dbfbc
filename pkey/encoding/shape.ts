// Tells what a piece of DER is from its fields, because PEM labels are often wrong and DER has none.
import { pow } from "@noble/curves/abstract/modular.js";
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import {
  BIT_STRING,
  DerReader,
  INTEGER,
  OCTET_STRING,
  OID,
  readSequence,
  SEQUENCE,
} from "./der.ts";

const LETTERS: Readonly<Record<number, string>> = {
  [INTEGER]: "i",
  [BIT_STRING]: "b",
  [OCTET_STRING]: "o",
  [SEQUENCE]: "s",
};

/** Patterns over the letters of the outer SEQUENCE's fields. */
const SHAPES: readonly (readonly [RegExp, string])[] = [
  [/^sb$/, "PUBLIC KEY"],
  [/^so$/, "ENCRYPTED PRIVATE KEY"],
  [/^ssb$/, "CERTIFICATE"],
  [/^iso/, "PRIVATE KEY"],
  [/^io/, "EC PRIVATE KEY"],
  [/^isso/, "EC PARAMETERS"],
  [/^iss?$/, "PKCS12"],
  [/^i{9}s?$/, "RSA PRIVATE KEY"],
  [/^i{6}$/, "DSA PRIVATE KEY"],
  [/^iiii?s$/, "X9.42 DH PARAMETERS"],
];

/** Whether two integers are DH's (p, g), and not RSA's (n, e). */
function isGroup([modulus, second]: bigint[], label: string): boolean {
  if (label === "RSA PUBLIC KEY" || second === 65537n) return false;
  if (label === "DH PARAMETERS" || second % 2n === 0n) return true;
  if (label.endsWith("KEY")) return false;
  // Fermat's test settles it, but is too slow for a large modulus or for every block of a file.
  if (label === "" && modulus > 2n && modulus >> 4096n === 0n) {
    return pow(2n, modulus - 1n, modulus) === 1n;
  }
  return second === 5n || second >> 256n > 0n;
}

/** (p, q, g), (p, g, q) or (p, g, the length of a private value). */
function shapeOfThree([p, second, third]: bigint[], label: string): string {
  const isOrder = (q: bigint): boolean => q > 0xffffn && (p - 1n) % q === 0n;
  if (isOrder(second)) return "DSA PARAMETERS";
  if (isOrder(third)) return "X9.42 DH PARAMETERS";
  if (/(DSA|DH) PARAMETERS$/.test(label)) return label;
  return third <= 0xffffn ? "DH PARAMETERS" : "DSA PARAMETERS";
}

/** The PEM label that `der` should have. The `label` that it came with only breaks ties. */
export function shapeOf(der: Bytes, label: string = ""): string {
  if (der[0] === OID) return "EC PARAMETERS";
  const letters = readSequence(der, (fields) => {
    let letters = "";
    for (; fields.tag !== undefined; fields.element()) letters += LETTERS[fields.tag] ?? "?";
    return letters;
  });
  const shape = SHAPES.find(([pattern]) => pattern.test(letters));
  if (shape) return shape[1];
  if (/^i{2,4}$/.test(letters)) {
    const fields = new DerReader(der).enter();
    const values = Array.from(letters, () => fields.integer());
    if (values.length === 2) return isGroup(values, label) ? "DH PARAMETERS" : "RSA PUBLIC KEY";
    if (values.length === 3) return shapeOfThree(values, label);
    // (y, p, q, g) or (p, g, q, j).
    return values[0] < values[1] ? "DSA PUBLIC KEY" : "X9.42 DH PARAMETERS";
  }
  throw new SealkitError("MALFORMED", "the DER is not a key, a certificate or a set of parameters");
}
