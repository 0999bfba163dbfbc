import assert from "node:assert/strict";
import { test } from "node:test";
import { pow } from "@noble/curves/abstract/modular.js";
import { Pacer } from "../../internal/pacer.ts";
import { randomBetween, randomBits, toBytes, toInteger } from "../../pkey/math/integers.ts";
import { hasNativePower, nativePowers } from "../../pkey/math/native_power.ts";
import { blindedPower, pacedPower, power } from "../../pkey/math/power.ts";
import { isPrime, jacobi, passesLucas, passesMillerRabin } from "../../pkey/math/primality.ts";
import { oddPrimesBelow } from "../../pkey/math/sieve.ts";
import { RUNTIME } from "../support/common.ts";

const task = () => ({ pacer: new Pacer(), report() {} });
const mersenne = (exponent) => 2n ** BigInt(exponent) - 1n;

test("isPrime finds the 168 primes below 1000, and the sieve the 6542 below 2^16", async () => {
  let count = 0;
  for (let n = 0n; n < 1000n; n++) if (await isPrime(n, task())) count++;
  assert.equal(count, 168);
  assert.equal(oddPrimesBelow(2 ** 16).length + 1, 6542);
});

test("isPrime tells Mersenne primes from Mersenne numbers that pass base 2", async () => {
  for (const exponent of [31, 61, 127, 521, 1279]) {
    assert.equal(await isPrime(mersenne(exponent), task()), true, `2^${exponent} - 1`);
  }
  for (const exponent of [67, 101, 257, 1277]) {
    assert.equal(await passesMillerRabin(mersenne(exponent), 2n, task()), true);
    assert.equal(await isPrime(mersenne(exponent), task()), false, `2^${exponent} - 1`);
  }
});

test("isPrime refuses a strong pseudoprime to the first 13 prime bases, and a square", async () => {
  const n = 3317044064679887385961981n;
  for (const base of [2n, 3n, 37n, 41n]) {
    assert.ok(await passesMillerRabin(n, base, task()));
  }
  assert.equal(await isPrime(n, task()), false);
  assert.equal(await passesLucas(n, new Pacer()), false);
  assert.equal(await passesLucas(mersenne(61) ** 2n, new Pacer()), false);
});

test("the Lucas test errs on the strong Lucas pseudoprimes of OEIS A217255 only", async () => {
  const primes = new Set(oddPrimesBelow(20000));
  const wrong = [];
  for (let n = 1001; n < 20000; n += 2) {
    if (await passesLucas(BigInt(n), new Pacer()) !== primes.has(n)) {
      wrong.push(n);
    }
  }
  assert.deepEqual(wrong, [5459, 5777, 10877, 16109, 18971]);
});

test("the Jacobi symbol agrees with Euler's criterion", () => {
  const p = mersenne(127);
  for (let a = -20n; a < 200n; a++) {
    const euler = pow(a ** 5n + 2n * p, p >> 1n, p);
    assert.equal(jacobi(a ** 5n, p), euler === p - 1n ? -1 : Number(euler), `${a}`);
  }
  assert.equal(jacobi(6n, 15n), 0);
});

test("every exponentiation agrees with noble's", async () => {
  for (const modulus of [mersenne(521), mersenne(1279), mersenne(2203)]) {
    for (const base of [1n, 2n, modulus - 1n, randomBetween(2n, modulus - 2n)]) {
      const exponent = randomBetween(1n, modulus);
      const expected = pow(base, exponent, modulus);
      assert.equal(await power(base, exponent, modulus, task()), expected);
      assert.equal(await pacedPower(base, exponent, modulus), expected);
      assert.equal(await blindedPower(base, exponent, modulus), expected);
      if (RUNTIME === "web") continue;
      assert.equal(await hasNativePower(), true);
      assert.equal(toInteger(nativePowers(modulus)(base)(toBytes(exponent))), expected);
    }
  }
});

test("one long exponentiation lets a timer abort it", async () => {
  const controller = new AbortController();
  const pacer = Object.defineProperty(new Pacer(controller.signal), "due", { value: true });
  setTimeout(() => controller.abort("enough"));
  const work = pacedPower(3n, randomBits(16384), mersenne(16384), pacer);
  await assert.rejects(work, (reason) => reason === "enough");
});

test("randomBetween reaches both of its bounds and nothing beyond", () => {
  const seen = new Set(Array.from({ length: 300 }, () => randomBetween(5n, 8n)));
  assert.deepEqual([...seen].sort(), [5n, 6n, 7n, 8n]);
});
