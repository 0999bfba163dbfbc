// How DH keys (PKCS#3, section 9) and DHX keys (RFC 3279, section 2.3.3) are stored.
import type { Bytes } from "../../internal/bytes.ts";
import { INTEGER, readSequence, SEQUENCE } from "../encoding/der.ts";
import { derBits, derInteger, derSequence } from "../encoding/der_writer.ts";
import { type KeyParameters, parameterMaterial } from "../key.ts";
import type { KeyCodec } from "../key_codec.ts";
import { groupCodec } from "../math/group_codec.ts";
import { dh, dhx } from "./dh.ts";
import { type DhGroup, dhParameters } from "./keys.ts";

/** SEQUENCE { p, g, privateValueLength OPTIONAL } */
function readPkcs3(der: Bytes): KeyParameters {
  const group = readSequence(der, (fields) => ({
    p: fields.integer(),
    g: fields.integer(),
    privateLength: fields.tag === INTEGER ? fields.number() : undefined,
  }));
  return dhParameters(dh, group);
}

function writePkcs3(parameters: KeyParameters): Bytes {
  const { p, g, privateLength } = parameterMaterial<DhGroup>(parameters);
  const length = privateLength ? derInteger(privateLength) : undefined;
  return derSequence(derInteger(p), derInteger(g), length);
}

/** SEQUENCE { p, g, q, j OPTIONAL, SEQUENCE { seed, pgenCounter } OPTIONAL } */
function readX942(der: Bytes): KeyParameters {
  const group = readSequence(der, (fields) => ({
    p: fields.integer(),
    g: fields.integer(),
    q: fields.integer(),
    cofactor: fields.tag === INTEGER ? fields.integer() : undefined,
    ...fields.tag === SEQUENCE &&
      fields.sequence((origin) => ({ seed: origin.bits().slice(), counter: origin.integer() })),
  }));
  return dhParameters(dhx, group);
}

function writeX942(parameters: KeyParameters): Bytes {
  const { p, g, q = 0n, cofactor, seed, counter = 0 } = parameterMaterial<DhGroup>(parameters);
  const numbers = cofactor === undefined ? [p, g, q] : [p, g, q, cofactor];
  const origin = seed && derSequence(derBits(seed), derInteger(counter));
  return derSequence(...numbers.map(derInteger), origin);
}

export const dhCodec: KeyCodec = /* @__PURE__ */ groupCodec(
  dh,
  "1.2.840.113549.1.3.1",
  "DH PARAMETERS",
  readPkcs3,
  writePkcs3,
);

export const dhxCodec: KeyCodec = /* @__PURE__ */ groupCodec(
  dhx,
  "1.2.840.10046.2.1",
  "X9.42 DH PARAMETERS",
  readX942,
  writeX942,
);
