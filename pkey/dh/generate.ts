// Generation of DH and DHX parameters and keys.
import { bitLen } from "@noble/curves/utils.js";
import { SealkitError } from "../../internal/errors.ts";
import { nodeCrypto } from "../../internal/node_crypto.ts";
import { checkInteger } from "../../internal/options.ts";
import { runtime } from "../../internal/runtime.ts";
import { checkChoice } from "../controls.ts";
import type { DsaParameterOptions } from "../dsa/options.ts";
import { type KeyParameters, parameterMaterial, type PrivateKey } from "../key.ts";
import type { Task } from "../key_type.ts";
import { generateGroup, recipeOf } from "../math/fips186.ts";
import {
  checkSize,
  checkStrength,
  isUnattended,
  refuseWebCrypto,
  STRONG_BITS,
} from "../math/generation.ts";
import { groupPrivateKey, MAX_BITS, MIN_BITS } from "../math/group.ts";
import { randomBetween, twoTo } from "../math/integers.ts";
import { findSafePrime } from "../math/prime_search.ts";
import { getGroup, matchGroup } from "./groups.ts";
import type { DhGroup } from "./keys.ts";
import type { DhKeyOptions, DhParameterOptions, DhxParameterOptions } from "./options.ts";

/** The group that the options name, which no option for a new group may contradict. */
function namedGroup(options: DhParameterOptions & Omit<DhxParameterOptions, "method">): DhGroup {
  const { p, q, g } = getGroup(options.group);
  const { bits = STRONG_BITS, generator = 2, method = "group" } = options;
  const derived = options.subgroupBits ?? options.digest ?? options.seed ?? options.index;
  if ([STRONG_BITS, bitLen(p)].includes(bits) && generator === 2 && method === "group") {
    if (derived === undefined) return { p, q, g };
  }
  throw new SealkitError("INVALID_ARGUMENT", "group cannot go with the options for a new group");
}

function checkPrivateLength(options: DhKeyOptions, bits: number): number | undefined {
  if (options.privateLength === undefined) return undefined;
  const length = checkInteger(options.privateLength, "privateLength", 160, bits - 1);
  checkStrength(length < 224, options.allowWeakSize, "a private value of fewer than 224 bits");
  return length;
}

async function safePrime(bits: number, generator: number, task: Task): Promise<bigint> {
  // OpenSSL's classes of primes, in which 2, 5 and 3 are squares and so generate the prime subgroup.
  const add = generator === 2 ? 24n : generator === 5 ? 60n : 12n;
  const rem = add - 1n;
  // The search of Deno and of Bun is several times slower than the one here.
  if (runtime() === "node" && isUnattended(task, false)) {
    const p = await new Promise<bigint>((resolve) => {
      const options = { safe: true, add, rem, bigint: true } as const;
      nodeCrypto().generatePrime(bits, options, (error, prime) => resolve(error ? 0n : prime));
    });
    if (bitLen(p) === bits && p % add === rem) return p;
  }
  refuseWebCrypto(task, "DH parameters");
  const p = await findSafePrime(bits, add, rem, task);
  task.report("done", 0);
  return p;
}

/** The group of DH parameters. */
export async function pkcs3Group(options: DhParameterOptions, task: Task): Promise<DhGroup> {
  const method = checkChoice(options.method, "method", ["generator", "group"]);
  if (options.group !== undefined || method === "group") {
    const group = namedGroup(options);
    return { ...group, privateLength: checkPrivateLength(options, bitLen(group.p)) };
  }
  const bits = checkSize(options, MIN_BITS, MAX_BITS);
  const generator = checkInteger(options.generator ?? 2, "generator", 2, 2 ** 31 - 1);
  const privateLength = checkPrivateLength(options, bits);
  return { p: await safePrime(bits, generator, task), g: BigInt(generator), privateLength };
}

/** The group of DHX parameters. */
export function x942Group(options: DhxParameterOptions, task: Task): DhGroup | Promise<DhGroup> {
  return options.group !== undefined || options.method === "group"
    ? namedGroup(options as DhParameterOptions)
    : generateGroup(recipeOf(options as DsaParameterOptions), task);
}

/** A new key pair (SP 800-56A, section 5.6.1.1). */
export function generateDhKey(
  parameters: KeyParameters,
  options: DhKeyOptions,
  task: Task,
): Promise<PrivateKey> {
  const group = parameterMaterial<DhGroup>(parameters);
  const bits = checkSize({ ...options, bits: parameters.details.bits }, MIN_BITS, MAX_BITS);
  // What a file recommends is followed, but not down to a length that could be searched.
  const recommended = group.privateLength ? Math.max(group.privateLength, 224) : undefined;
  const length = checkPrivateLength(options, bits) ?? recommended ??
    matchGroup(group)?.privateLength ?? bits;
  const order = group.q ?? group.p >> 1n;
  checkStrength(bitLen(order) < 160, options.allowWeakSize, "a subgroup of fewer than 160 bits");
  const bound = twoTo(length) < order ? twoTo(length) : order;
  return groupPrivateKey(parameters, randomBetween(1n, bound - 1n), task);
}
