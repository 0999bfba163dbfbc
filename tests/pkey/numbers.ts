// Builds RSA, DSA and DH keys from numbers, for the tests of damaged keys and for NIST's vectors.
import { readSequence } from "../../pkey/encoding/der.ts";
import {
  derAlgorithm,
  derBits,
  derInteger,
  derOctets,
  derSequence,
} from "../../pkey/encoding/der_writer.ts";
import { jwkMember } from "../../pkey/encoding/jwk.ts";
import { exportKey, importKey } from "../../pkey/mod.ts";

const OIDS = { DSA: "1.2.840.10040.4.1", DH: "1.2.840.113549.1.3.1", DHX: "1.2.840.10046.2.1" };

export const sequenceOf = (numbers) => derSequence(...numbers.map(derInteger));

/** An RSA key from the members of a JWK, as integers. */
export function rsaKey(members) {
  const entries = Object.entries(members).map(([name, value]) => [name, jwkMember(value)]);
  return importKey({ kty: "RSA", ...Object.fromEntries(entries) });
}

/** A key of `type` with these `parameters`, in their stored order, and the value `x` or `y`. */
export function groupKey(type, parameters, { x, y }) {
  const algorithm = derAlgorithm({ oid: OIDS[type], parameters: sequenceOf(parameters) });
  return importKey(
    x === undefined
      ? derSequence(algorithm, derBits(derInteger(y)))
      : derSequence(derInteger(0), algorithm, derOctets(derInteger(x))),
  );
}

/** The integers that DSA or DH parameters start with. */
export async function numbersOf(parameters) {
  return readSequence(await exportKey(parameters, { format: "der" }), (fields) => {
    const numbers = [];
    while (fields.tag === 0x02) numbers.push(fields.integer());
    if (fields.tag !== undefined) fields.element();
    return numbers;
  });
}
