// The key type DSA.
import { bitLen } from "@noble/curves/utils.js";
import { runtime } from "../../internal/runtime.ts";
import { type KeyParameters, parameterMaterial, type PrivateKey } from "../key.ts";
import type { KeyType, Task } from "../key_type.ts";
import { FIPS_OPTIONS, fipsControls, generateGroup, recipeOf } from "../math/fips186.ts";
import { checkSize, isUnattended, STRONG_BITS } from "../math/generation.ts";
import {
  checkGroup,
  checkGroupPrivate,
  checkGroupPublic,
  equalGroupPublic,
  groupPrivateKey,
  MAX_BITS,
  MIN_BITS,
} from "../math/group.ts";
import { randomBetween } from "../math/integers.ts";
import { type DsaGroup, dsaParameters, type DsaPublic } from "./keys.ts";
import { nodeGroup } from "./native.ts";
import type { DsaKeyOptions, DsaParameterOptions } from "./options.ts";
import { dsaSign, dsaVerify } from "./signatures.ts";

async function generateParameters(
  options: DsaParameterOptions,
  task: Task,
): Promise<KeyParameters> {
  const recipe = recipeOf(options);
  const { bits, subgroupBits } = recipe;
  const plain = (options.digest ?? options.seed ?? options.index ?? options.method) === undefined;
  // Only Node's OpenSSL is known to follow FIPS 186-4, and only from 2048 bits.
  if (plain && runtime() === "node" && bits >= STRONG_BITS && isUnattended(task, bits <= 2048)) {
    const group = await nodeGroup(bits, subgroupBits).catch(() => undefined);
    if (group && bitLen(group.p) === bits && bitLen(group.q) === subgroupBits) {
      return dsaParameters(dsa, group);
    }
  }
  return dsaParameters(dsa, await generateGroup(recipe, task));
}

function generateKey(parameters: KeyParameters, task: Task): Promise<PrivateKey> {
  const { q } = parameterMaterial<DsaGroup>(parameters);
  return groupPrivateKey(parameters, randomBetween(1n, q - 1n), task);
}

function defineDsa(): KeyType<bigint, DsaPublic, DsaGroup> {
  const settings = {
    options: FIPS_OPTIONS,
    controls: fipsControls([
      ["dsa_paramgen_bits"],
      ["dsa_paramgen_q_bits"],
      ["dsa_paramgen_md"],
      [],
    ]),
    defaults: { bits: STRONG_BITS },
  };
  return {
    name: "DSA",
    workload: "dsa",
    parameterGenerator: { ...settings, generate: generateParameters },
    keyGenerator: {
      ...settings,
      generate: async (options, task) => generateKey(await generateParameters(options, task), task),
    },
    keyGeneratorFor: (parameters) => ({
      options: ["allowWeakSize"],
      controls: [],
      generate(options: DsaKeyOptions, task) {
        checkSize({ ...options, bits: parameters.details.bits }, MIN_BITS, MAX_BITS);
        return generateKey(parameters, task);
      },
    }),
    equalPublic: equalGroupPublic,
    // Not the function that DH has, since a DSA key is no peer for a DH key.
    equalParameters: (a, b) => a.p === b.p && a.q === b.q && a.g === b.g,
    checkParameters: checkGroup,
    checkPublic: checkGroupPublic,
    checkPrivate: checkGroupPrivate,
    sign: dsaSign,
    verify: dsaVerify,
  };
}

/** The Digital Signature Algorithm of FIPS 186-4. */
export const dsa: KeyType<bigint, DsaPublic, DsaGroup> = /* @__PURE__ */ defineDsa();
