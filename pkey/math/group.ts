// What DSA and DH share: a subgroup of the integers modulo a prime, its keys, and their checks.
import { bitLen } from "@noble/curves/utils.js";
import type { Bytes } from "../../internal/bytes.ts";
import { SealkitError } from "../../internal/errors.ts";
import { providerOrder } from "../../internal/providers.ts";
import { firstProvider } from "../dispatch.ts";
import {
  createPrivateKey,
  createPublicKey,
  type KeyParameters,
  parameterMaterial,
  type PrivateKey,
  type PublicKey,
  stateOf,
} from "../key.ts";
import type { Awaitable, Backends, Task } from "../key_type.ts";
import { invalidKey } from "./generation.ts";
import { byteLength, gcd, toBytes, toInteger } from "./integers.ts";
import { hasNativePower, nativePowers } from "./native_power.ts";
import { blindedPower, power } from "./power.ts";
import { isPrime, jacobi } from "./primality.ts";

/** OpenSSL's bounds on the size of the prime. */
export const MIN_BITS = 512;
export const MAX_BITS = 10000;

/** The powers of `g` modulo `p`, of which there are `q`, where that is known. */
export interface Group {
  readonly p: bigint;
  readonly g: bigint;
  readonly q?: bigint;
}

/** The material of a public key. That of a private key is its exponent, a `bigint`. */
export interface GroupPublic<G extends Group = Group> {
  readonly group: G;
  readonly y: bigint;
}

/** Refuses numbers with which nothing can be computed. The rest is for {@linkcode checkGroup}. */
export function checkGroupBounds({ p, g, q }: Group): void {
  const bits = bitLen(p);
  if (bits > MAX_BITS) {
    throw new SealkitError("LIMIT_EXCEEDED", `a DSA or DH prime may have at most ${MAX_BITS} bits`);
  }
  if (bits < MIN_BITS) throw invalidKey(`the prime p has ${bits} bits, not ${MIN_BITS} or more`);
  if (p % 2n === 0n) throw invalidKey("p is not prime");
  if (g < 2n || g > p - 2n || gcd(p, g) !== 1n) throw invalidKey("the generator is out of range");
  if (q !== undefined && (q < 3n || q >= p)) throw invalidKey("the order q is out of range");
}

/** Checks a group by FIPS 186-4, appendix A.2.2. Without `q`, the prime must be a safe one. */
export async function checkGroup({ p, g, q }: Group, task: Task): Promise<void> {
  if (q !== undefined) {
    if ((p - 1n) % q !== 0n) throw invalidKey("q does not divide p - 1");
    if (!await isPrime(q, task)) throw invalidKey("q is not prime");
  }
  if (!await isPrime(p, task)) throw invalidKey("p is not prime");
  if (q === undefined) {
    if (!await isPrime(p >> 1n, task)) throw invalidKey("p is not a safe prime");
  } else if (await power(g, q, p, task) !== 1n) {
    throw invalidKey("the generator does not have the order q");
  }
}

/** The full validation of a public value (SP 800-56A, section 5.6.2.3.1). */
export async function checkGroupPublic(
  { group: { p, q }, y }: GroupPublic,
  task: Pick<Task, "pacer" | "provider">,
): Promise<void> {
  if (y < 2n || y > p - 2n) throw invalidKey("the public value is out of range");
  // Modulo a safe prime the subgroup is the squares, which are told without an exponentiation.
  const inside = q === undefined
    ? gcd(p, y) === 1n
    : (p >> 1n === q ? jacobi(y, p) === 1 : await power(y, q, p, task) === 1n);
  if (!inside) throw invalidKey("the public value is not in the subgroup");
}

/** Whether two groups are the same. An order that only one of them states makes no difference. */
export function equalGroups(a: Group, b: Group): boolean {
  return a.p === b.p && a.g === b.g && (a.q ?? b.q) === (b.q ?? a.q);
}

/** Whether two public keys are the same. */
export function equalGroupPublic(a: GroupPublic, b: GroupPublic): boolean {
  return a.y === b.y && equalGroups(a.group, b.group);
}

/** Raises a base to secret exponents. The result is as long as the prime. */
export type SecretPowers = (base: bigint) => (exponent: bigint) => Awaitable<Bytes>;

/** The backends of work that `make` builds on exponentiation modulo `p`. */
export function powerBackends<Run>(
  p: bigint,
  make: (powersOf: SecretPowers) => Awaitable<Run>,
): Required<Pick<Backends<Run>, "node" | "noble">> {
  return {
    async node(): Promise<Run | undefined> {
      if (!await hasNativePower()) return undefined;
      const powersOf = nativePowers(p);
      return make((base) => {
        const raise = powersOf(base);
        return (exponent) => raise(toBytes(exponent));
      });
    },
    noble: () =>
      make((base) => async (exponent) =>
        toBytes(await blindedPower(base, exponent, p), byteLength(p))
      ),
  };
}

async function publicValue({ p, g }: Group, x: bigint, task?: Task): Promise<bigint> {
  const { run } = await firstProvider({
    backends: powerBackends(p, (powersOf) => powersOf(g)(x)),
    order: providerOrder("dh", task?.provider),
    refusal: (cause) =>
      new SealkitError("UNSUPPORTED", `the ${task?.provider} provider cannot make this key`, {
        cause,
      }),
  });
  return toInteger(run);
}

/** A public key. Its value is checked by `checkPublicKey`, and before it is used. */
export function groupPublicKey(parameters: KeyParameters, y: bigint): PublicKey {
  const { type, material: group } = stateOf(parameters);
  return createPublicKey(type, { group, y }, parameters.details, parameters);
}

/** The key pair of the exponent `x`. */
export async function groupPrivateKey(
  parameters: KeyParameters,
  x: bigint,
  task?: Task,
): Promise<PrivateKey> {
  const group = parameterMaterial<Group>(parameters);
  if (x < 1n || x >= group.p) throw invalidKey("the private value is out of range");
  const y = await publicValue(group, x, task);
  return createPrivateKey(stateOf(parameters).type, x, groupPublicKey(parameters, y));
}

/** Checks a private value. The public value needs no comparing, since it was computed from it. */
export function checkGroupPrivate(x: bigint, { group }: GroupPublic): void {
  if (x >= (group.q ?? group.p - 1n)) throw invalidKey("the private value is out of range");
}
