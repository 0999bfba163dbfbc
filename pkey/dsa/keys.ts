// The material of DSA keys, and their parameters in DER (RFC 3279, section 2.3.2).
import { bitLen } from "@noble/curves/utils.js";
import type { Bytes } from "../../internal/bytes.ts";
import type { DerReader } from "../encoding/der.ts";
import { derInteger, derSequence } from "../encoding/der_writer.ts";
import { createParameters, type KeyParameters } from "../key.ts";
import type { KeyType } from "../key_type.ts";
import { invalidKey } from "../math/generation.ts";
import { checkGroupBounds, type Group, type GroupPublic } from "../math/group.ts";

export const DSA_OID = "1.2.840.10040.4.1";

export type DsaGroup = Required<Group>;
export type DsaPublic = GroupPublic<DsaGroup>;

/** The parameters of `type`, which is `dsa`. */
export function dsaParameters(type: KeyType, { p, q, g }: DsaGroup): KeyParameters {
  checkGroupBounds({ p, q, g });
  const subgroupBits = bitLen(q);
  if (subgroupBits < 160 || subgroupBits > 512) {
    throw invalidKey(`the order q has ${subgroupBits} bits, not 160 to 512`);
  }
  return createParameters(type, { p, q, g }, { bits: bitLen(p), subgroupBits });
}

/** Reads the three fields, which stand alone in parameters and among others in a traditional key. */
export function readDsaGroup(fields: DerReader): DsaGroup {
  return { p: fields.integer(), q: fields.integer(), g: fields.integer() };
}

/** The DER of parameters. */
export function writeDsaGroup({ p, q, g }: DsaGroup): Bytes {
  return derSequence(...[p, q, g].map(derInteger));
}
