// The key types DH (PKCS#3) and DHX (ANSI X9.42). A key of one derives with a key of the other.
import { SealkitError } from "../../internal/errors.ts";
import {
  choiceControl,
  type Configurable,
  type Control,
  integerControl,
  textControl,
} from "../controls.ts";
import type { Awaitable, Task } from "../key_type.ts";
import { FIPS_OPTIONS, fipsControls } from "../math/fips186.ts";
import { invalidKey, STRONG_BITS } from "../math/generation.ts";
import {
  checkGroup,
  checkGroupPrivate,
  checkGroupPublic,
  equalGroupPublic,
  equalGroups,
} from "../math/group.ts";
import { dhDerive } from "./derive.ts";
import { generateDhKey, pkcs3Group, x942Group } from "./generate.ts";
import { matchGroup } from "./groups.ts";
import { type DhGroup, type DhKeyType, dhParameters } from "./keys.ts";
import type { DhParameterOptions } from "./options.ts";

async function checkParameters(group: DhGroup, task: Task): Promise<void> {
  const { p, q = 0n, cofactor } = group;
  if (cofactor !== undefined && cofactor * q !== p - 1n) {
    throw invalidKey("the cofactor j is not (p - 1) / q");
  }
  if (!matchGroup(group)) await checkGroup(group, task);
}

function defineType(
  name: "DH" | "DHX",
  own: Configurable & { readonly defaults: object },
  makeGroup: (options: object, task: Task) => Awaitable<DhGroup>,
  keyDefaults: (options: object) => object,
): DhKeyType {
  const length: Control = integerControl("privateLength", "priv_len");
  const settings = {
    options: [...own.options, "group", "privateLength"],
    controls: [...own.controls, textControl("group", "group", "dh_param"), length],
  };
  const type: DhKeyType = {
    name,
    workload: "dh",
    parameterGenerator: {
      ...settings,
      defaults: own.defaults,
      async generate(options: DhParameterOptions, task) {
        if (name === "DHX" && options.privateLength !== undefined) {
          throw new SealkitError("UNSUPPORTED", "DHX parameters have no place for privateLength");
        }
        return dhParameters(type, await makeGroup(options, task));
      },
    },
    keyGenerator: {
      ...settings,
      async generate(options, task) {
        const group = await makeGroup({ ...options, ...keyDefaults(options) }, task);
        return generateDhKey(dhParameters(type, group), options, task);
      },
    },
    keyGeneratorFor: (parameters) => ({
      options: ["privateLength", "allowWeakSize"],
      controls: [length],
      generate: (options, task) => generateDhKey(parameters, options, task),
    }),
    equalPublic: equalGroupPublic,
    equalParameters: equalGroups,
    checkParameters,
    checkPublic: checkGroupPublic,
    checkPrivate: checkGroupPrivate,
    derive: dhDerive,
  };
  return type;
}

function defineDh(): DhKeyType {
  const methods = { generator: "generator", group: "group", default: undefined };
  const numbered = { 0: "generator", 3: "group" };
  const own = {
    options: ["bits", "generator", "method", "allowWeakSize"],
    controls: [
      integerControl("bits", "dh_paramgen_prime_len", "pbits"),
      integerControl("generator", "dh_paramgen_generator", "safeprime-generator"),
      choiceControl("method", methods, "type"),
      choiceControl("method", { ...methods, ...numbered }, "dh_paramgen_type"),
    ],
    defaults: { bits: STRONG_BITS, generator: 2 },
  };
  const keyDefaults = ({ bits, generator, method, group }: DhParameterOptions): object =>
    (bits ?? generator ?? method ?? group) === undefined ? { group: "ffdhe2048" } : {};
  return defineType("DH", own, pkcs3Group, keyDefaults);
}

function defineDhx(): DhKeyType {
  const names = [["dh_paramgen_prime_len"], ["dh_paramgen_subprime_len"], [], ["dh_paramgen_type"]];
  const methods = { group: "group", 1: "fips186-2", 2: "fips186-4", 3: "group" };
  const controls = fipsControls(names, methods);
  const own = { options: FIPS_OPTIONS, controls, defaults: { bits: STRONG_BITS } };
  return defineType("DHX", own, x942Group, () => ({}));
}

/** Diffie-Hellman with a safe prime. */
export const dh: DhKeyType = /* @__PURE__ */ defineDh();

/** Diffie-Hellman in a subgroup whose order is stated. */
export const dhx: DhKeyType = /* @__PURE__ */ defineDhx();
