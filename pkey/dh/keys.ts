// The material of DH and DHX keys.
import { bitLen } from "@noble/curves/utils.js";
import type { Bytes } from "../../internal/bytes.ts";
import { createParameters, type KeyParameters } from "../key.ts";
import type { KeyType } from "../key_type.ts";
import { invalidKey } from "../math/generation.ts";
import { checkGroupBounds, type Group, type GroupPublic } from "../math/group.ts";
import { matchGroup } from "./groups.ts";

/** A group, and what else its encoding holds, which is kept so that it is written back the same. */
export interface DhGroup extends Group {
  /** PKCS#3: the recommended length of a private value, in bits. */
  readonly privateLength?: number;
  /** X9.42: (p - 1) / q. */
  readonly cofactor?: bigint;
  /** X9.42: where the primes came from. Which digest and standard were used is not recorded. */
  readonly seed?: Bytes;
  readonly counter?: number | bigint;
}

export type DhPublic = GroupPublic<DhGroup>;
export type DhKeyType = KeyType<bigint, DhPublic, DhGroup>;

/** The parameters of `type`. A named group gains its order, so that peers are checked in full. */
export function dhParameters(type: KeyType, given: DhGroup): KeyParameters {
  checkGroupBounds(given);
  const bits = bitLen(given.p);
  if ((given.privateLength ?? 0) > bits) {
    throw invalidKey("the length of the private value is greater than that of the prime");
  }
  const named = matchGroup(given);
  const q = given.q ?? named?.q;
  const details = { bits, ...named && { group: named.name }, ...q && { subgroupBits: bitLen(q) } };
  return createParameters(type, { ...given, q }, details);
}
