// NIST's DSA signatures and domain parameters.
import assert from "node:assert/strict";
import { getDigest } from "../../internal/digests.ts";
import { Pacer } from "../../internal/pacer.ts";
import { findGenerator } from "../../pkey/math/fips186.ts";
import { checkParameters, generateParameters, SealkitError, verify } from "../../pkey/mod.ts";
import { groupKey, numbersOf, sequenceOf } from "../pkey/numbers.ts";
import { unhex } from "../support/common.ts";
import { integer, readCavp } from "../support/nist.ts";
import { onEveryProvider } from "../support/pkey.ts";
import { testVectors } from "../support/vectors.ts";

/** The cases of a file, with their sizes and numbers. FIPS 186-2 has one digest and one size. */
function load(standard, file) {
  return readCavp(`DSA/FIPS_${standard}/${file}.rsp`, "Result").map((item) => {
    const [, L = 1024, N = 160, digest = "SHA-1"] = /L=(\d+), N=(\d+), (.*)/.exec(item.mod) ?? [];
    const [p, q, g] = [item.P, item.Q, item.G ?? "0"].map(integer);
    return { ...item, p, q, g, sizes: { bits: Number(L), subgroupBits: Number(N), digest } };
  });
}

const section = (number) => () =>
  load("186-3", "PQGVer").filter((item) => item.section.startsWith(number));

/** False where `work` fails with `code`, and else its result or true. */
function passes(code, work) {
  return work().then((result) => result ?? true, (error) => {
    if (error instanceof SealkitError && error.code === code) return false;
    throw error;
  });
}

function areSound(p, q, g) {
  return passes(
    "INVALID_KEY",
    async () => checkParameters(await groupKey("DSA", [p, q, g], { y: g })),
  );
}

/** Whether p and q are sound, judged with a generator that is made for them. */
async function arePrimes({ p, q }) {
  const g = await findGenerator({ p, q }, {}, { pacer: new Pacer() });
  return areSound(p, q, g);
}

/** Whether the seed gives p and q, as candidate number `c`. */
function followFromSeed({ p, q, sizes, Seed, c }, method) {
  return passes("INVALID_ARGUMENT", async () => {
    let counter;
    const onProgress = ({ phase, count }) => counter = phase === "candidate" ? count : counter;
    const options = { ...sizes, method, seed: unhex(Seed), allowWeakSize: true, onProgress };
    const numbers = await numbersOf(await generateParameters("DSA", options));
    return numbers[0] === p && numbers[1] === q && counter === Number(c);
  });
}

for (const standard of ["186-2", "186-3"]) {
  testVectors(`NIST DSA ${standard} SigVer`, {
    load: () => load(standard, "SigVer"),
    async check({ p, q, g, sizes: { digest }, Y, R, S, Msg, valid }) {
      const key = await groupKey("DSA", [p, q, g], { y: integer(Y) });
      const signature = sequenceOf([R, S].map(integer));
      await onEveryProvider(async (provider) => {
        assert.equal(await verify(key, signature, unhex(Msg), { digest, provider }), valid);
      });
    },
  });
}

testVectors("NIST DSA 186-2 PQGVer", {
  load: () => load("186-2", "PQGVer"),
  async check(item) {
    const { p, q, g, valid } = item;
    assert.equal(await areSound(p, q, g) && await followFromSeed(item, "fips186-2"), valid);
  },
});

testVectors("NIST DSA PQGVer A.1.1.3, primes from a seed", {
  load: section("A.1.1.3"),
  async check(item) {
    const verdict = (item.valid || await arePrimes(item)) &&
      await followFromSeed(item, "fips186-4");
    assert.equal(verdict, item.valid);
  },
});

// Only the primes themselves can be judged here, not their proof of origin.
testVectors("NIST DSA PQGVer A.1.2.2, provable primes", {
  load: section("A.1.2.2"),
  skip: ({ Result }) => Result.includes("firstseed") && "the Shawe-Taylor method is not offered",
  check: async (item) => assert.equal(await arePrimes(item), item.valid),
});

testVectors("NIST DSA PQGVer A.2.2, generators", {
  load: section("A.2.2"),
  check: async ({ p, q, g, valid }) => assert.equal(await areSound(p, q, g), valid),
});

testVectors("NIST DSA PQGVer A.2.4, generators from a seed", {
  load: section("A.2.4"),
  async check({ p, q, g, sizes, index, domain_parameter_seed: seed, valid }) {
    const recipe = { digest: getDigest(sizes.digest), index: parseInt(index, 16) };
    const derived = await findGenerator({ p, q, seed: unhex(seed) }, recipe, {
      pacer: new Pacer(),
    });
    assert.equal(derived === g, valid);
  },
});
