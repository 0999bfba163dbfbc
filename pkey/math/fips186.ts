// The domain parameters of DSA and X9.42, from a seed, by FIPS 186-4, appendices A.1.1 and A.2.
// The same seed gives the same parameters, so generating them again is how a seed is validated.
import { type Bytes, concatBytes, copyBytes, randomBytes, utf8 } from "../../internal/bytes.ts";
import { type Digest, getDigest } from "../../internal/digests.ts";
import { SealkitError } from "../../internal/errors.ts";
import { checkInteger } from "../../internal/options.ts";
import {
  checkChoice,
  choiceControl,
  type Control,
  hexControl,
  integerControl,
  textControl,
} from "../controls.ts";
import type { DsaParameterOptions } from "../dsa/options.ts";
import type { Task } from "../key_type.ts";
import { checkSize, checkStrength, refuseWebCrypto, STRONG_BITS } from "./generation.ts";
import { MAX_BITS, MIN_BITS } from "./group.ts";
import { toBytes, toInteger, twoTo } from "./integers.ts";
import { power } from "./power.ts";
import { tryCandidate } from "./prime_search.ts";

/** What to generate: checked options, with their defaults. */
export interface Recipe {
  readonly bits: number;
  readonly subgroupBits: number;
  readonly digest: Digest;
  /** The older construction of FIPS 186-2, which appendix A.1.1.1 still describes. */
  readonly legacy: boolean;
  readonly seed?: Bytes;
  readonly index?: number;
}

/** Parameters, with the seed that gives them and the number of the candidate that became p. */
export interface SeededGroup {
  readonly p: bigint;
  readonly q: bigint;
  readonly g: bigint;
  readonly seed: Bytes;
  readonly counter: number;
}

/** The names of {@linkcode DsaParameterOptions}. */
export const FIPS_OPTIONS: readonly string[] = [
  "bits",
  "subgroupBits",
  "digest",
  "seed",
  "index",
  "method",
  "allowWeakSize",
];

/** The controls that DSA and DHX both have. `methods` are more texts for the `type` control. */
export function fipsControls(
  [bits, subgroupBits, digest, method]: readonly string[][],
  methods: Record<string, string> = {},
): Control[] {
  const choices = {
    fips186_4: "fips186-4",
    fips186_2: "fips186-2",
    default: undefined,
    ...methods,
  };
  return [
    integerControl("bits", ...bits, "pbits"),
    integerControl("subgroupBits", ...subgroupBits, "qbits"),
    textControl("digest", ...digest, "digest"),
    choiceControl("method", choices, "type", ...method),
    hexControl("seed", "hexseed"),
    integerControl("index", "gindex"),
  ];
}

function invalid(message: string): SealkitError {
  return new SealkitError("INVALID_ARGUMENT", message);
}

/** Checks the options. */
export function recipeOf(options: DsaParameterOptions): Recipe {
  const bits = checkSize(options, MIN_BITS, MAX_BITS);
  const { subgroupBits = bits < STRONG_BITS ? 160 : bits === STRONG_BITS ? 224 : 256 } = options;
  if (![160, 224, 256].includes(subgroupBits)) {
    throw invalid("subgroupBits must be 160, 224 or 256");
  }
  checkStrength(subgroupBits === 160, options.allowWeakSize, "a subgroup of 160 bits");
  const digest = getDigest(
    options.digest ?? (subgroupBits === 160 ? "SHA1" : `SHA${subgroupBits}`),
  );
  if (digest.hash.outputLen * 8 < subgroupBits) {
    throw invalid(`${digest.name} is too short for a subgroup of ${subgroupBits} bits`);
  }
  const seed = options.seed === undefined ? undefined : copyBytes(options.seed, "seed");
  if (seed) checkInteger(seed.length, "the length of seed", subgroupBits / 8, 1024);
  const { index = -1 } = options;
  return {
    bits,
    subgroupBits,
    digest,
    legacy: checkChoice(options.method, "method", ["fips186-4", "fips186-2"]) === "fips186-2",
    seed,
    // -1 is how OpenSSL says that there is none.
    index: index === -1 ? undefined : checkInteger(index, "index", 0, 255),
  };
}

/** Gives the hash of the seed, then of the seed plus 1, and so on. */
function hashesOf(seed: Bytes, { hash }: Digest): () => bigint {
  const counter = seed.slice();
  return () => {
    const value = toInteger(hash(counter));
    for (let i = counter.length - 1; i >= 0 && ++counter[i] === 256; i--);
    return value;
  };
}

/** The search of appendix A.1.1.2 with one seed, which is the `attempt`th. Most give no primes. */
async function primesFrom(
  seed: Bytes,
  attempt: number,
  { bits, subgroupBits, digest, legacy }: Recipe,
  task: Task,
): Promise<{ p: bigint; q: bigint; counter: number } | undefined> {
  const next = hashesOf(seed, digest);
  const width = digest.hash.outputLen * 8;
  const u = legacy ? (next() ^ next()) >> BigInt(width - subgroupBits) : next();
  const q = BigInt.asUintN(subgroupBits, u) | twoTo(subgroupBits - 1) | 1n;
  if (!await tryCandidate(q, attempt, task)) return undefined;
  task.report("prime", 0);
  task.report("done", 0);
  const top = twoTo(bits - 1);
  for (let counter = 0; counter < (legacy ? 4096 : 4 * bits); counter++) {
    let w = 0n;
    for (let shift = 0; shift < bits; shift += width) w |= next() << BigInt(shift);
    const x = BigInt.asUintN(bits, w) | top;
    const p = x - x % (2n * q) + 1n;
    if (p > top && await tryCandidate(p, counter, task)) return { p, q, counter };
  }
  return undefined;
}

/** A generator: the verifiable one of appendix A.2.3 if there is an index, or else A.2.1's. */
export async function findGenerator(
  { p, q, seed }: Pick<SeededGroup, "p" | "q" | "seed">,
  { digest, index }: Pick<Recipe, "digest" | "index">,
  task: Task,
): Promise<bigint> {
  for (let count = 1n;; count++) {
    const base = index === undefined ? count + 1n : toInteger(
      digest.hash(concatBytes(seed, utf8("ggen"), Uint8Array.of(index), toBytes(count, 2))),
    );
    const g = await power(base, (p - 1n) / q, p, task);
    if (g >= 2n) return g;
  }
}

/** New parameters, or those of the recipe's seed. */
export async function generateGroup(recipe: Recipe, task: Task): Promise<SeededGroup> {
  refuseWebCrypto(task, "DSA or DH parameters");
  for (let attempt = 0;; attempt++) {
    const seed = recipe.seed ?? randomBytes(recipe.subgroupBits / 8);
    const primes = await primesFrom(seed, attempt, recipe, task);
    if (primes) {
      task.report("prime", 1);
      const g = await findGenerator({ ...primes, seed }, recipe, task);
      task.report("done", 1);
      return { ...primes, g, seed };
    }
    if (recipe.seed) throw invalid("the seed gives no primes with these sizes and this digest");
  }
}
