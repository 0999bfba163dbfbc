// The groups of RFC 7919. Their primes are computed from the formula of its appendix A:
//
//   p = 2^b - 2^(b-64) + (floor(2^(b-130) * e) + offset) * 2^64 - 1
import { bitLen } from "@noble/curves/utils.js";
import { SealkitError } from "../../internal/errors.ts";
import type { Group } from "../math/group.ts";
import { twoTo } from "../math/integers.ts";
import { findOlderGroup } from "./older_groups.ts";

export interface NamedGroup extends Required<Group> {
  readonly name: string;
  /** The length of a private value that RFC 7919 recommends for a prime of this size. */
  readonly privateLength?: number;
}

const GROUPS: Readonly<Record<number, readonly [offset: bigint, privateLength: number]>> = {
  2048: [560316n, 225],
  3072: [2625351n, 275],
  4096: [5736041n, 325],
  6144: [15705020n, 375],
  8192: [10965728n, 400],
};

const computed = /* @__PURE__ */ new Map<number, NamedGroup>();

/** floor(2^bits * e), from the sum of 1/k!. The 64 spare bits take up the rounding of the terms. */
function scaledE(bits: number): bigint {
  let sum = 0n;
  for (let term = twoTo(bits + 64), k = 1n; term > 0n; term /= k++) sum += term;
  return sum >> 64n;
}

function groupOfSize(bits: number): NamedGroup | undefined {
  if (GROUPS[bits] && !computed.has(bits)) {
    const [offset, privateLength] = GROUPS[bits];
    const p = twoTo(bits) - twoTo(bits - 64) + (scaledE(bits - 130) + offset << 64n) - 1n;
    computed.set(bits, { name: `ffdhe${bits}`, p, q: p >> 1n, g: 2n, privateLength });
  }
  return computed.get(bits);
}

/** The group that a caller names. */
export function getGroup(name: unknown): NamedGroup {
  if (typeof name !== "string") throw new SealkitError("INVALID_ARGUMENT", "group must be a name");
  const group = groupOfSize(Number(/^ffdhe(\d{4})$/i.exec(name)?.[1]));
  if (group) return group;
  const known = Object.keys(GROUPS).map((bits) => `ffdhe${bits}`).join(", ");
  throw new SealkitError(
    "UNSUPPORTED",
    `unknown DH group ${JSON.stringify(name.slice(0, 40))}; there are ${known}`,
  );
}

/** The named group that has these numbers, if one does. */
export function matchGroup({ p, g, q }: Group): NamedGroup | undefined {
  const sameSize = groupOfSize(bitLen(p));
  const known = sameSize?.p === p && sameSize.g === g ? sameSize : findOlderGroup({ p, g });
  if (!known || (q ?? known.q) !== known.q) return undefined;
  const privateLength = known.q === p >> 1n ? sameSize?.privateLength : undefined;
  return { name: known.name, p, q: known.q, g, privateLength };
}
