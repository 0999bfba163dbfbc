// Writes DER elements. Each function returns a whole element; `undefined` parts are left out.
import { hexToBytes } from "@noble/hashes/utils.js";
import { type Bytes, joinBytes } from "../../internal/bytes.ts";
import {
  type AlgorithmIdentifier,
  BIT_STRING,
  EXPLICIT,
  INTEGER,
  NULL,
  OCTET_STRING,
  OID,
  SEQUENCE,
} from "./der.ts";

type Part = Uint8Array | undefined;

/** An element with this tag around `parts`. */
export function derElement(tag: number, ...parts: readonly Part[]): Bytes {
  const present = parts.filter((part) => part !== undefined);
  const length = present.reduce((sum, part) => sum + part.length, 0);
  const digits: number[] = [];
  for (let rest = length; rest > 0; rest >>>= 8) digits.unshift(rest & 0xff);
  const header = length < 0x80 ? [tag, length] : [tag, 0x80 + digits.length, ...digits];
  return joinBytes([Uint8Array.from(header), ...present]);
}

/** A SEQUENCE. */
export function derSequence(...fields: readonly Part[]): Bytes {
  return derElement(SEQUENCE, ...fields);
}

/** `[index] EXPLICIT`. */
export function derExplicit(index: number, field: Uint8Array): Bytes {
  return derElement(EXPLICIT + index, field);
}

/** A non-negative INTEGER. */
export function derInteger(value: bigint | number): Bytes {
  const digits = value.toString(16);
  const padding = digits.length % 2 === 1 ? "0" : digits[0] >= "8" ? "00" : "";
  return derElement(INTEGER, hexToBytes(padding + digits));
}

/** An OCTET STRING. */
export function derOctets(bytes: Uint8Array): Bytes {
  return derElement(OCTET_STRING, bytes);
}

/** A BIT STRING of whole bytes. */
export function derBits(bytes: Uint8Array): Bytes {
  return derElement(BIT_STRING, new Uint8Array(1), bytes);
}

/** A NULL. */
export function derNull(): Bytes {
  return derElement(NULL);
}

/** An OBJECT IDENTIFIER, from its dotted form. */
export function derOid(oid: string): Bytes {
  const [root, second, ...rest] = oid.split(".").map(Number);
  const bytes = [root * 40 + second, ...rest].flatMap((arc) => {
    const digits = [arc & 0x7f];
    while ((arc >>>= 7) > 0) digits.unshift(0x80 | arc & 0x7f);
    return digits;
  });
  return derElement(OID, Uint8Array.from(bytes));
}

/** An `AlgorithmIdentifier`. */
export function derAlgorithm({ oid, parameters }: AlgorithmIdentifier): Bytes {
  return derSequence(derOid(oid), parameters);
}
