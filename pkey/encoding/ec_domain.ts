// ECParameters (SEC 1, C.2): a curve's name, or all of its numbers.
import { bytesToNumberBE, numberToBytesBE } from "@noble/curves/utils.js";
import { hexToBytes } from "@noble/hashes/utils.js";
import { type Bytes, equalBytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import type { Curve } from "../ec/curve.ts";
import type { EcDomain } from "../ec/keys.ts";
import { BIT_STRING, type DerReader, INTEGER, malformed, OID, readDer, SEQUENCE } from "./der.ts";
import { derBits, derInteger, derOctets, derOid, derSequence } from "./der_writer.ts";

const PRIME_FIELD = "1.2.840.10045.1.1";

/** What the NIST curves were generated from (SP 800-186, 3.2.1). OpenSSL writes it too. */
const SEEDS: Readonly<Record<string, string>> = {
  "P-224": "bd71344799d5c7fcdc45b59fa3b9ab8f6a948bc5",
  "P-256": "c49d360886e704936a6678e1139d26b7819f7e90",
  "P-384": "a335926aa319a27a1d00896a6773a4827acdac73",
  "P-521": "d09e8800291cb85396cc6717393284aaa0da64ba",
};

/** The seed that goes with the explicit form of `curve`, if one does. */
export function curveSeed(curve: Curve): Uint8Array | undefined {
  return curve.name in SEEDS ? hexToBytes(SEEDS[curve.name]) : undefined;
}

function unknownCurve(curves: readonly Curve[], what: string): SealkitError {
  const names = curves.map(({ name }) => name).join(", ");
  return new SealkitError("UNSUPPORTED", `${what} is none of ${names}`);
}

function readExplicit(curves: readonly Curve[], fields: DerReader): Curve {
  const unknown = (): SealkitError => unknownCurve(curves, "the key's explicit curve");
  if (fields.number() !== 1) throw unknown();
  const p = fields.sequence((field) => {
    if (field.oid() !== PRIME_FIELD) throw unknown();
    return field.integer();
  });
  const [a, b] = fields.sequence((shape) => {
    const coefficients = [shape.octets(), shape.octets()];
    // The seed plays no part in the arithmetic.
    if (shape.tag === BIT_STRING) shape.element();
    return coefficients.map((bytes) => bytesToNumberBE(bytes));
  });
  const generator = fields.octets();
  const n = fields.integer();
  const h = fields.tag === INTEGER ? fields.integer() : 1n;
  // Every number counts: a known curve with another generator lets its maker forge signatures.
  const curve = curves.find((curve) => {
    const { Point } = curve.noble();
    const known = Point.CURVE();
    return p === known.p && a === known.a && b === known.b && n === known.n && h === known.h &&
      equalBytes(generator, Point.BASE.toBytes(generator[0] !== 4));
  });
  if (!curve) throw unknown();
  return curve;
}

/** Reads a whole ECParameters element. Any curve but one of `curves` is `UNSUPPORTED`. */
export function readEcDomain(curves: readonly Curve[], der: Bytes | undefined): EcDomain {
  if (der?.[0] !== OID && der?.[0] !== SEQUENCE) throw malformed("it does not name its curve");
  return readDer(der, (reader) => {
    if (reader.tag === SEQUENCE) {
      return { curve: reader.sequence((fields) => readExplicit(curves, fields)), explicit: true };
    }
    const oid = reader.oid();
    const curve = curves.find((curve) => curve.oid === oid);
    if (!curve) throw unknownCurve(curves, `the key's curve, ${oid},`);
    return { curve, explicit: false };
  });
}

/** Writes ECParameters. As in OpenSSL, the generator is compressed if the key's point is. */
export function writeEcDomain({ curve, explicit }: EcDomain, compressed: boolean = false): Bytes {
  if (!explicit) return derOid(curve.oid);
  const { Point } = curve.noble();
  const { p, a, b, n, h } = Point.CURVE();
  const seed = curveSeed(curve);
  const coefficients = [a, b].map((value) => derOctets(numberToBytesBE(value, curve.length)));
  return derSequence(
    derInteger(1),
    derSequence(derOid(PRIME_FIELD), derInteger(p)),
    derSequence(...coefficients, seed && derBits(seed)),
    derOctets(Point.BASE.toBytes(compressed)),
    derInteger(n),
    derInteger(h),
  );
}
